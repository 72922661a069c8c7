"""From an entry to its object file. This is all that uses numba, and it needs some of numba's private names.

Left to itself, numba optimises each kernel and makes machine code of it, and then again inside each caller. Here it
only translates each one, and LLVM optimises an entry once, with all that it reaches.
"""

import inspect
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.metadata import version
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import from_dtype, types
from numba.extending import lower_builtin, lower_getattr_generic, models, register_model, type_callable

from crewsched.kernel.data.records import ArrayKind, BundleKind, Kind, RecordKind
from crewsched.kernel.jit.decorators import Entry, Kernel
from crewsched.model.errors import InputError

# pyproject.toml admits only the versions of numba that these were read against.
PRIVATE_NAMES = {
    "numba.core.compiler": ("CompilerBase", "DefaultPassBuilder", "Flags", "compile_extra"),
    "numba.core.compiler_lock": ("global_compiler_lock",),
    "numba.core.registry": ("cpu_target",),
    "numba.core.typing.templates": ("AttributeTemplate", "infer_getattr"),
}
SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, None: types.none}
WORD = ir.IntType(64)
# Of numba's passes, those that a kernel has use for. The others are for closures, with-blocks and array expressions.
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


def private_names() -> dict[str, Any]:
    try:
        return {name: getattr(import_module(module), name) for module, names in PRIVATE_NAMES.items() for name in names}
    except (ImportError, AttributeError) as error:
        raise InputError(
            f"numba {version('numba')} lacks a name that crewsched needs ({error}). "
            "Install crewsched again, to get the numba that it asks for"
        ) from None


NUMBA = private_names()
TARGET = NUMBA["cpu_target"]


def object_code(entry: Entry, machine: Any) -> bytes:
    with NUMBA["global_compiler_lock"]:
        for each in entry.reached:
            _make_callable(each)
        compiled = _translated(entry, tuple(map(_numba_type, entry.kinds)), SCALARS[entry.result])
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
    """A call that passed other words than numba's code expects would corrupt memory."""
    if len(list(function.arguments)) != 2 + sum(len(kind.c_types) for kind in entry.kinds):
        raise InputError(f"numba {version('numba')} passes arguments in a way that crewsched does not know")


class _Library:
    """Takes the place of numba's own, and only collects: a kernel's code, and the libraries of what it calls."""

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


class _Pipeline(NUMBA["CompilerBase"]):  # type: ignore[misc]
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
    """numba's own, such as that of `min`, already hold what they call."""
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
            return SCALARS[kernel.result](*map(_numba_type, kernel.kinds))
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

    signature_for.__signature__ = inspect.signature(kernel.function)  # type: ignore[attr-defined]
    type_callable(kernel)(lambda context: signature_for)
    lower_builtin(kernel, types.VarArg(types.Any))(call)


def _widest(kind: Any) -> Any:
    """Or numba would translate a kernel anew for each literal, and each width of number, that it is called with."""
    for family, widest in ((types.Boolean, types.boolean), (types.Integer, types.int64), (types.Float, types.float64)):
        if isinstance(kind, family):
            return widest
    return kind


@cache
def _numba_type(kind: Kind) -> Any:
    match kind:
        case ArrayKind():
            return types.Array(_element_type(kind.dtype), kind.dimensions, "C")
        case RecordKind():
            return _element_type(kind.dtype)
        case BundleKind():
            return _BundleType(kind)
    return SCALARS[kind.scalar]


@cache
def _element_type(dtype: Any) -> Any:
    element = from_dtype(dtype)
    if dtype.names:  # its name lists every field, and goes into each symbol and message
        element.name = f"Record{_element_type.cache_info().currsize}({', '.join(dtype.names[:3])}, ...)"
    return element


class _BundleType(types.Type):  # type: ignore[misc]
    """A pointer to the words of a `Bundle`."""

    def __init__(self, kind: BundleKind) -> None:
        super().__init__(kind.name)
        self.fields = dict(_fields_with_places(kind))


def _fields_with_places(bundle: BundleKind) -> Iterator[tuple[str, tuple[Any, int]]]:
    place = 0
    for name, kind in bundle.fields:
        yield name, (_numba_type(kind), place)
        place += len(kind.c_types)


register_model(_BundleType)(models.OpaqueModel)


@NUMBA["infer_getattr"]
class _BundleFields(NUMBA["AttributeTemplate"]):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return bundle.fields[name][0] if name in bundle.fields else None


@lower_getattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _load_field(context: Any, builder: Any, bundle: _BundleType, pointer: Any, name: str) -> Any:
    field, place = bundle.fields[name]
    address = builder.gep(builder.bitcast(pointer, WORD.as_pointer()), [WORD(place)])
    value = builder.load(builder.bitcast(address, context.get_value_type(field).as_pointer()))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))  # a bundle is frozen
    return value
