"""The folder of compiled entries, and loading them into this process."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
import threading
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
from filelock import FileLock
from platformdirs import user_cache_path

from crewsched.kernel.data.records import BundleKind, Kind, Record, kind_of
from crewsched.kernel.jit.decorators import Entry, Kernel

CACHE_VARIABLE = "CREWSCHED_CACHE"
CHECKS_BOUNDS = os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")

_LOADING = threading.RLock()  # islands may be threads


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
def object_file(entry: Entry) -> Path:
    """The entry's cache file, named by a hash of all that its code depends on: an edit recompiles only its users."""
    parts = [_toolchain(), CHECKS_BOUNDS, *(_described(each, each is entry) for each in entry.reached)]
    return cache_root() / f"{entry.function.__name__}-{hashlib.sha256(repr(parts).encode()).hexdigest()[:20]}.o"


def compile_into_cache(entry: Entry, waits: bool = True) -> None:
    """Compile the entry unless cached. Without `waits`, raises filelock's Timeout if another process has the lock."""
    path = object_file(entry)
    if path.exists():
        return
    from crewsched.kernel.jit.compiler import object_code

    with FileLock(path.with_suffix(".lock"), blocking=waits):
        if not path.exists():
            path.with_suffix(".part").write_bytes(object_code(entry, target_machine()))
            path.with_suffix(".part").replace(path)


def address_of(entry: Entry) -> int:
    with _LOADING:
        _load(entry)
        return _engine().get_function_address(entry.name)


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(*_processor(), opt=2, codemodel="jitdefault", jit=True)


@cache
def _load(entry: Entry) -> None:
    for callee in entry.reached[1:]:
        if isinstance(callee, Entry):
            _load(callee)
    compile_into_cache(entry)
    _engine().add_object_file(llvm.ObjectFileRef.from_data(object_file(entry).read_bytes()))
    _engine().finalize_object()


@cache
def _engine() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())


def _processor() -> tuple[str, str]:
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


@cache
def _toolchain() -> tuple[object, ...]:
    names = "compiler.py", "numba_types.py", "numba_lanes.py"
    sources = (Path(__file__).with_name(name).read_text("utf-8") for name in names)
    compiler = hashlib.sha256("".join(sources).encode()).hexdigest()
    return compiler, version("numba"), version("llvmlite"), sys.version_info[:2], sys.platform, _processor()


@cache
def _described(kernel: Kernel, is_root: bool) -> str:
    """A kernel as text to hash, without comments or line numbers. Of a called entry, the signature is enough."""
    parts: list[object] = [kernel.name, kernel.is_inline]
    if isinstance(kernel, Entry):
        parts += [*map(_layout, kernel.kinds), kernel.result]
    if is_root or not isinstance(kernel, Entry):
        code = kernel.function.__code__
        parts += [code.co_code, code.co_names, [each for each in code.co_consts if not isinstance(each, str)]]
        parts += map(_named, kernel.globals_used)
    return repr(parts)


def _named(used: object) -> object:
    if isinstance(used, type) and issubclass(used, Record):
        return _layout(kind_of(used))
    return getattr(used, "_fields", getattr(used, "__name__", used))


@cache
def _layout(kind: Kind) -> str:
    text = repr([(name, _layout(each)) for name, each in kind.fields] if isinstance(kind, BundleKind) else kind)
    return hashlib.sha256(text.encode()).hexdigest()
