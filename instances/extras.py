"""Optional dependencies: import one, or say how to install it."""

import re
import shlex
import sys
from importlib import import_module
from types import ModuleType

from instances.errors import InputError


def require(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import a module that the `extra` provides. `purpose` begins the message: "comparing methods"."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        # The packages are named one by one: pip would look for `rcpsp-cp[extra]` on PyPI, where it is not.
        packages = _requirements(extra) or [module.partition(".")[0]]
        command = shlex.join([sys.executable, "-m", "pip", "install", *packages])
        message = f"{purpose} needs {error.name}, from the extra {extra!r}. Install it with: {command}"
        raise InputError(message) from None


def _requirements(extra: str) -> list[str]:
    from importlib import metadata

    try:
        declared = metadata.requires("rcpsp-cp") or []
    except metadata.PackageNotFoundError:
        return []
    marker = re.compile(rf"""extra\s*==\s*["']{re.escape(extra)}["']""")
    return [requirement.partition(";")[0].strip() for requirement in declared if marker.search(requirement)]


def require_excel() -> ModuleType:
    return require("openpyxl", extra="excel", purpose="an Excel workbook")
