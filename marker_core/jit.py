"""The ways in which the engine's functions are compiled. All run without the GIL."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile

from marker_core.cache import kernel_folder, with_checksum

Function = TypeVar("Function", bound=Callable[..., Any])

integer: Any = np.int64
"""Wraps a literal argument, for each value of which numba would otherwise compile the callee again."""
single: Any = np.float32
"""Keeps arithmetic in single precision, which a bare literal would widen."""

_COMMON = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _FilesWithChecksums(IndexDataCacheFile):
    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        with super()._open_for_write(filepath) as file:
            file.write(with_checksum(content.getvalue()))


def _cached(function: Function, allocates: bool) -> Function:
    usual, numba.config.CACHE_LOCATOR_CLASSES = numba.config.CACHE_LOCATOR_CLASSES, "marker_core.cache.Locator"
    try:
        compiled = numba.njit(cache=kernel_folder() is not None, _nrt=allocates, **_COMMON)(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    if kernel_folder() is not None:
        compiled._cache._cache_file.__class__ = _FilesWithChecksums  # numba has no setting for it.
    return compiled


def kernel(function: Function) -> Function:
    """Callable from Python, and cached on disk."""
    return _cached(function, allocates=True)


def hot_kernel(function: Function) -> Function:
    """A kernel that is `hot`."""
    return _cached(function, allocates=False)


def subroutine(function: Function) -> Function:
    """Callable from compiled code only."""
    return numba.njit(no_cpython_wrapper=True, _nrt=True, **_COMMON)(function)


def source_inlined(function: Function) -> Function:
    """A few lines round a large subroutine. Compiled apart, they would have all of it optimised once more."""
    return numba.njit(inline="always")(function)


def hot(function: Function) -> Function:
    """A subroutine that allocates nothing and counts no references, for which threads would queue."""
    return numba.njit(no_cpython_wrapper=True, _nrt=False, **_COMMON)(function)


def inlined(function: Function) -> Function:
    """A hot subroutine that is copied into its callers, as passing tuples of arrays costs more than it does."""
    return numba.njit(no_cpython_wrapper=True, _nrt=False, forceinline=True, **_COMMON)(function)
