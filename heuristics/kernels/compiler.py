"""How kernels are compiled: without the GIL, without reference counts, and once.

A kernel cannot allocate or copy slices, as both need reference counts. Its caller brings every array.
Kernels avoid `:=`, which numba's type inference trips over.
"""

import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache as memoize
from functools import wraps
from inspect import unwrap
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
from numba.core import event
from numba.extending import overload, register_jitable

from heuristics.kernels import cache

log = logging.getLogger("cpsolver")

Function = TypeVar("Function", bound=Callable[..., Any])

# Counting references to the arrays in a named tuple costs more than placing an activity does.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_loaded: set[tuple[object, object]] = set()
_CHANGED = (AttributeError, TypeError)
"""What numba's private interfaces raise once they have changed. They only ever save time."""


def kernel(function: Function) -> Function:
    """A compiled function that Python may call too, and that is then cached on disk.

    Other kernels call a version without the wrapper for Python, which is slow to compile.
    """

    @wraps(function)
    def entry(*arguments: object) -> object:
        return _dispatcher(function)(*arguments)

    overload(entry, strict=False, jit_options=_OPTIONS)(lambda *_: function)
    return cast(Function, entry)


def inline(function: Function) -> Function:
    """A small compiled function, merged into the kernels that call it. From Python it runs uncompiled."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def spliced(function: Function) -> Function:
    """Like `inline`, but merged before compiling, so that the kernels it calls are optimised once less.

    Only such a function can return a slice.
    """
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def load(compiled: Callable[..., Any], *arguments: Any) -> None:
    """Compile a kernel for such arguments, or read it from the cache, without running it."""
    try:  # a fingerprint tells types apart as `typeof` does, in a small part of the time
        signature = compiled, numba._dispatcher.compute_fingerprint(arguments)
    except _CHANGED:
        signature = compiled, numba.typeof(arguments)
    if signature not in _loaded and not numba.config.DISABLE_JIT:
        with event.install_listener("numba:compile", _Announcer()):
            _dispatcher(unwrap(compiled)).compile(tuple(map(numba.typeof, arguments)))
        _loaded.add(signature)


@memoize
def _dispatcher(function: Callable[..., Any]) -> Any:
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = _SealedCache(function)
    return dispatcher


class _SealedCache:
    """In place of numba's cache, which runs damaged code, and fails on a damaged index or a full disk."""

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: object, context: Any) -> Any:
        with suppress(*_CHANGED):
            context.refresh()
            content = cache.read(self._function.__name__, self._key(signature, context.codegen()))
            return content and numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: object, compiled: Any) -> None:
        with suppress(*_CHANGED):
            if not compiled.library.has_dynamic_globals:  # those are addresses in this process
                key = self._key(signature, compiled.codegen)
                cache.save(self._function.__name__, key, numba.core.serialize.dumps(compiled._reduce()))

    def _key(self, signature: object, codegen: Any) -> bytes:
        """All that decides the machine code, beyond what the folder's name stands for."""
        code, cells = self._function.__code__, self._function.__closure__ or ()
        tools = numba.__version__, llvmlite.__version__, codegen.magic_tuple()
        captured = numba.core.serialize.dumps([cell.cell_contents for cell in cells])
        place = code.co_filename, code.co_firstlineno
        return repr((tools, place, signature, captured, _source(code.co_filename))).encode()


@memoize
def _source(file: str) -> bytes:
    """For a kernel from outside this package, whose changes the folder's name misses."""
    return Path(file).read_bytes() if Path(file).is_file() else b""


class _Announcer(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, _: object) -> None:
        if not _Announcer.announced:
            _Announcer.announced = True
            log.info("compiling the search kernels; this is done once, and does not count as solving time")

    def on_end(self, _: object) -> None:
        pass
