"""How kernels are compiled and cached.

Kernels never allocate, so reference counting is off and passing arrays costs nothing. Only the `entry` points
can be called from Python, and only they are cached: each holds a copy of the kernels it calls.
"""

import atexit
import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import types
from platformdirs import user_cache_path

CACHE_VARIABLE = "CREWSCHED_CACHE"
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True}

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    return _compiled_once(numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    return _compiled_once(numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def spliced(function: Function) -> Function:
    """Copied into its callers before they are compiled. For the steps between an entry and the evaluator.

    Any other kernel is compiled by itself along with all that it calls, which for the evaluator takes ten seconds.
    """
    dispatcher: Any = numba.njit(inline="always", no_cpython_wrapper=True, **_OPTIONS)(function)
    return dispatcher


def entry(function: Function) -> Function:
    callers_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(function.__module__))
    try:
        return _compiled_once(numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = callers_folder


@cache
def cache_root() -> Path:
    root = Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("crewsched")).absolute()
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        root = Path(tempfile.mkdtemp(prefix="crewsched-kernels-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root


@cache
def cache_folder(module: str) -> Path:
    """numba misses edits to a kernel's callees in other files, so the folder is named after all that it imports.

    Nor does numba's own cache tell code with bounds checks from code without.
    """
    digest = hashlib.sha256(f"{numba.__version__} {bool(numba.config.BOUNDSCHECK)}".encode())
    modules = [module]
    for name in modules:
        source, imports = _source_of(name)
        digest.update(source)
        modules += [other for other in imports if other not in modules]
    return cache_root() / digest.hexdigest()[:16]


@cache
def _source_of(module: str) -> tuple[bytes, list[str]]:
    """A module's text, and every name in its imports that may be one of our modules."""
    path = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_bytes() if path.is_file() else b""
    imports = re.findall(r"^from (crewsched\S*) import (.*)", source.decode(), re.MULTILINE)
    return source, [
        name for parent, line in imports for name in (parent, *(f"{parent}.{w}" for w in re.findall(r"\w+", line)))
    ]


def _compiled_once(dispatcher: Any) -> Any:
    """Left alone, numba compiles a kernel anew for each literal and each width of number that it is called with."""
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, named: resolve(tuple(map(_widest, args)), named)
    return dispatcher


def _widest(kind: Any) -> Any:
    for family, widest in ((types.Boolean, types.boolean), (types.Integer, types.int64), (types.Float, types.float64)):
        if isinstance(kind, family):
            return widest
    return kind
