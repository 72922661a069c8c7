"""How kernels become machine code: numba turns them into LLVM IR, and each entry becomes one object file.

Only the first run needs numba. Later ones load the object files from the cache, and call them through ctypes.
"""

from crewsched.kernel.jit.decorators import entry, inline, kernel

__all__ = ["entry", "inline", "kernel"]
