"""All that is used of numba beyond its public API. pyproject.toml admits only versions that this was run with."""

from importlib import import_module
from importlib.metadata import version
from typing import Any

from crewsched.model.errors import InputError

PRIVATE_NAMES = {
    "numba.core.compiler": ("CompilerBase", "DefaultPassBuilder", "Flags", "compile_extra"),
    "numba.core.compiler_lock": ("global_compiler_lock",),
    "numba.core.registry": ("cpu_target",),
    "numba.core.typing.templates": ("AttributeTemplate", "infer_getattr"),
}


def _private_names() -> dict[str, Any]:
    try:
        return {name: getattr(import_module(module), name) for module, names in PRIVATE_NAMES.items() for name in names}
    except (ImportError, AttributeError) as error:
        raise InputError(
            f"numba {version('numba')} lacks a name that crewsched needs ({error}). "
            "Install crewsched again, to get the numba that it asks for"
        ) from None


NUMBA = _private_names()
TARGET = NUMBA["cpu_target"]
CompilerBase: Any = NUMBA["CompilerBase"]
AttributeTemplate: Any = NUMBA["AttributeTemplate"]
