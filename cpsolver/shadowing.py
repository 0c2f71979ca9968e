"""Keeps the product working beside a user's own `heuristics.py` or `instances.py`, which hide ours.

Our two packages are then loaded under other names, and only our own modules' imports are led there.
"""

import builtins
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).parents[1]
ALIASES = {"heuristics": "_rcpsp_heuristics", "instances": "_rcpsp_instances"}


def load(name: str) -> ModuleType:
    """Import one of our modules."""
    return import_module(_alias(name))


def _is_hidden(package: str) -> bool:
    spec = getattr(sys.modules[package], "__spec__", None) if package in sys.modules else find_spec(package)
    return spec is None or Path(spec.origin or "").resolve() != (ROOT / package / "__init__.py").resolve()


def _alias(name: str) -> str:
    package, dot, rest = name.partition(".")
    return ALIASES.get(package, package) + dot + rest if _HIDDEN else name


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        def redirected(name: str, *arguments: Any, **keywords: Any) -> ModuleType:
            return __import__(_alias(name), *arguments, **keywords)

        vars(module)["__builtins__"] = {**vars(builtins), "__import__": redirected}
        super().exec_module(module)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name.partition(".")[0] not in ("cpsolver", *ALIASES.values()):
            return None
        found = PathFinder.find_spec(name.removeprefix("_rcpsp_"), path or [str(ROOT)])
        file = found and found.origin
        return spec_from_file_location(name, file, loader=_Loader(name, file)) if file else None


if _HIDDEN := any(map(_is_hidden, ALIASES)):
    sys.meta_path.insert(0, _Finder())
