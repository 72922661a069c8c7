"""From an entry to its object file.

Left to itself, numba optimises each kernel and makes machine code of it, and then again inside each caller. Here it
only translates each one, and LLVM optimises an entry once, with all that it reaches.
"""

import inspect
from functools import cache
from importlib.metadata import version
from typing import Any, cast

import llvmlite.binding as llvm
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from crewsched.kernel.data.records import Record
from crewsched.kernel.jit import numba_lanes  # noqa: F401 (importing it teaches numba)
from crewsched.kernel.jit.decorators import Entry, Kernel
from crewsched.kernel.jit.numba_internals import NUMBA, TARGET, CompilerBase
from crewsched.kernel.jit.numba_types import SCALARS, make_local, numba_type
from crewsched.model.errors import InputError

# The numba passes that kernels need. The others are for closures, with-blocks and array expressions.
PASSES = (
    "TranslateByteCode",
    "FixupArgs",
    "IRProcessing",
    "GenericRewrites",
    "ReconstructSSA",
    "NopythonTypeInference",
    "PreLowerStripPhis",
    "IRLegalization",
    "AnnotateTypes",
    "NativeLowering",
    "NoPythonBackend",
)


def object_code(entry: Entry, machine: Any) -> bytes:
    with NUMBA["global_compiler_lock"]:
        for each in entry.reached:
            _make_callable(each)
        compiled = _translated(entry, tuple(map(numba_type, entry.kinds)), SCALARS[entry.result])
        module = llvm.parse_assembly("")
        module.triple = machine.triple
        module.data_layout = str(machine.target_data)
        for library in _libraries_of(compiled.library):
            module.link_in(_linkable(library), preserve=True)
        for value in (*module.functions, *module.global_variables):
            if not value.is_declaration:
                value.linkage = "internal"
        function = module.get_function(compiled.fndesc.llvm_func_name)
        function.name = entry.name
        function.linkage = "external"
        _check_convention(entry, function)
        passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
        passes.getModulePassManager().run(module, passes)
        return machine.emit_object(module)


def _check_convention(entry: Entry, function: Any) -> None:
    """Check the number of machine arguments: a call that passed other ones than numba expects would corrupt memory."""
    if len(list(function.arguments)) != 2 + sum(len(kind.c_types) for kind in entry.kinds):
        raise InputError(f"numba {version('numba')} passes arguments in a way that crewsched does not know")


class _Library:
    """Replaces numba's code library, and compiles nothing: it collects a kernel's IR and its callees' libraries."""

    recorded_timings = None

    def __init__(self, name: str) -> None:
        self.name = name
        self.codegen = TARGET.target_context.codegen()
        self.code = ""
        self.callees: dict[Any, None] = {}
        self._reload_init: set[Any] = set()

    def create_ir_module(self, name: str) -> Any:
        return TARGET.target_context.create_module(name)

    def add_ir_module(self, module: Any) -> None:
        self.code = str(module)

    def add_linking_library(self, library: Any) -> None:
        self.callees[library] = None

    def get_llvm_str(self) -> str:
        return self.code


class _Pipeline(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = NUMBA["DefaultPassBuilder"].define_nopython_pipeline(self.state)
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ in PASSES]
        pipeline.finalize()
        return [pipeline]


@cache
def _translated(kernel: Kernel, arguments: tuple[Any, ...], result: Any = None) -> Any:
    flags = NUMBA["Flags"]()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt = False  # kernels never allocate, so nothing is reference-counted
    flags.error_model = "numpy"
    flags.forceinline = kernel.is_inline
    contexts = TARGET.typing_context, TARGET.target_context
    library = _Library(kernel.name)
    return NUMBA["compile_extra"](*contexts, kernel.function, arguments, result, flags, {}, library, _Pipeline)


def _libraries_of(root: _Library) -> list[Any]:
    """The root and every library that it calls. numba's own, such as that of `min`, already hold their callees."""
    found: list[Any] = [root]
    for library in found:
        found += [each for each in library.callees if each not in found] if isinstance(library, _Library) else []
    return found


@cache
def _linkable(library: Any) -> Any:
    module = llvm.parse_assembly(library.get_llvm_str())
    for function in module.functions:
        if not function.is_declaration and function.linkage != llvm.Linkage.internal:
            function.linkage = "weak_odr"  # two of numba's libraries may hold the same function
    return module


@cache
def _make_callable(kernel: Kernel) -> None:
    """Tell numba how another kernel calls this one."""

    def signature_for(*arguments: Any) -> Any:
        if isinstance(kernel, Entry):
            return SCALARS[kernel.result](*map(numba_type, kernel.kinds))
        return _translated(kernel, tuple(map(_widest, arguments))).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if isinstance(kernel, Entry):
            name = kernel.name
        else:
            compiled = _translated(kernel, signature.args)
            context.active_code_library.add_linking_library(compiled.library)
            name = compiled.fndesc.llvm_func_name
        convention = context.call_conv
        shape = convention.get_function_type(signature.return_type, signature.args)
        callee = builder.module.globals.get(name) or ir.Function(builder.module, shape, name)
        status, result = convention.call_function(builder, callee, signature.return_type, signature.args, arguments)
        if context.enable_boundscheck:  # nothing else can fail
            with builder.if_then(status.is_error, likely=False):
                convention.return_status_propagate(builder, status)
        return result

    for used in kernel.globals_used:
        if isinstance(used, type) and issubclass(used, Record):
            make_local(cast(Any, used))
    signature_for.__signature__ = inspect.signature(kernel.function)  # type: ignore[attr-defined]
    type_callable(kernel)(lambda context: signature_for)
    lower_builtin(kernel, types.VarArg(types.Any))(call)


def _widest(kind: Any) -> Any:
    """Widen a scalar type, so that numba does not translate a kernel again for each literal and width of number."""
    for family, widest in ((types.Boolean, types.boolean), (types.Integer, types.int64), (types.Float, types.float64)):
        if isinstance(kind, family):
            return widest
    return kind
