"""The three decorators that make a function a kernel."""

import ctypes
import inspect
from collections.abc import Callable, Iterator
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

from crewsched.kernel.data.records import Kind, kind_of

Function = TypeVar("Function", bound=Callable[..., Any])

_RESULTS: dict[object, Any] = {None: ctypes.c_void_p, int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}

ENTRIES: list["Entry"] = []  # of the modules that have been imported


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels can call. Its code goes into each entry that reaches it."""
    return cast(Function, Kernel(function, is_inline=False))


def inline(function: Function) -> Function:
    """A kernel whose code is copied into each caller: for small ones, and those with a single caller."""
    return cast(Function, Kernel(function, is_inline=True))


def entry(function: Function) -> Function:
    """Compile a function that both Python and kernels can call. It is compiled once, for its annotated types."""
    ENTRIES.append(Entry(function, is_inline=False))
    return cast(Function, ENTRIES[-1])


class Kernel:
    def __init__(self, function: Callable[..., Any], is_inline: bool) -> None:
        update_wrapper(self, function)
        self.function = function
        self.is_inline = is_inline
        self.name = f"{function.__module__}.{function.__name__}"

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError(f"{self.name} is no @entry, so only a kernel can call it")

    @cached_property
    def globals_used(self) -> list[object]:
        """The kernels and constants that the function names, directly or as attributes of a module."""
        names = self.function.__code__.co_names
        own = [self.function.__globals__[name] for name in names if name in self.function.__globals__]
        modules = [vars(each) for each in own if inspect.ismodule(each)]
        return own + [module[name] for module in modules for name in names if name in module]


class Entry(Kernel):
    @cached_property
    def kinds(self) -> list[Kind]:
        return [kind_of(each.annotation) for each in inspect.signature(self.function).parameters.values()]

    @property
    def result(self) -> type | None:
        return self.function.__annotations__["return"]

    @cached_property
    def reached(self) -> list[Kernel]:
        """This entry and every kernel that it reaches. Other entries are listed, but their callees are not."""
        found: list[Kernel] = [self]
        for caller in found:
            if caller is self or not isinstance(caller, Entry):
                found += [each for each in caller.globals_used if _is_new_kernel(each, found)]  # type: ignore[misc]
        return found

    def __call__(self, *arguments: Any) -> Any:
        result = _RESULTS[self.result]()
        # numba's convention: two pointers for the result and an exception come first, and a status is returned.
        if self._machine_code(ctypes.byref(result), ctypes.byref(ctypes.c_void_p()), *self._words(arguments)):
            raise IndexError(f"in {self.name} or a kernel that it calls")  # which only NUMBA_BOUNDSCHECK=1 finds
        return self.result and result.value

    def _words(self, arguments: tuple[Any, ...]) -> Iterator[float]:
        for kind, argument in zip(self.kinds, arguments, strict=True):
            yield from kind.words(argument)

    @cached_property
    def _machine_code(self) -> Any:
        from crewsched.kernel.jit.cache import address_of

        words = [word for kind in self.kinds for word in kind.c_types]
        return ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, *words)(address_of(self))


def _is_new_kernel(value: object, found: list[Kernel]) -> bool:
    return isinstance(value, Kernel) and value not in found
