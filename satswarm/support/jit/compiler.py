"""Turn a kernel into machine code that needs nothing of Numba. Only a cache miss imports this.

Left to itself, Numba would optimise and assemble each helper, and again inside each of its callers.
Here it only translates them, and LLVM works once on the whole kernel, which halves the wait.
"""

import ctypes
import functools
import inspect
from collections.abc import Callable
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler, compiler_lock, registry
from numba.extending import intrinsic

from satswarm.support.jit import target
from satswarm.support.jit.entry import entry_module
from satswarm.support.jit.linking import jit_enabled, linked, numba_type
from satswarm.support.jit.marks import KERNEL, ROLE, signature_of

_CPU = registry.cpu_target
# Numba's passes for closures, array expressions and freeing memory. No kernel has any of those.
_NEEDLESS_PASSES = ("inline_closure_likes", "nopython_rewrites", "ir_legalization")


def machine_code(kernel: Callable[..., Any], symbol: str) -> bytes:
    """An object file that defines `symbol`."""
    form, result = signature_of(kernel)
    with jit_enabled(), compiler_lock.global_compiler_lock:
        translated = _translated(kernel, tuple(numba_type(form)), numba_type(result))
        module = translated.library._final_module.clone()
        entry = entry_module(symbol, translated, form)
    # Inlined behind the entry's many checks, its loops would look cold and lose their registers.
    module.get_function(translated.fndesc.mangled_name).add_function_attribute("noinline")
    entry.triple, entry.data_layout = module.triple, module.data_layout
    module.link_in(binding.parse_assembly(str(entry)))
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != symbol and value.name[:5] != "llvm.":
            value.linkage = "internal"
    machine = target.machine()
    passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(3))
    passes.getModulePassManager().run(module, passes)
    _check_stands_alone(module)
    return bytes(machine.emit_object(module))


class _Unoptimised(codegen.CPUCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [each for each in manager.passes if each[0].name() not in _NEEDLESS_PASSES]
        manager.finalize()
        return [manager]


@functools.cache
def _translated(function: Callable[..., Any], arguments: Any, result: Any = None) -> Any:
    """Kernels allocate nothing, and so can skip reference counting."""
    flags: Any = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.forceinline = getattr(function, ROLE) != KERNEL
    flags.nrt, flags.error_model = False, "numpy"
    contexts = _CPU.typing_context, _CPU.target_context
    library = _Unoptimised(_CPU.target_context.codegen(), function.__name__)
    source = linked(function, _as_intrinsic)
    translated = compiler.compile_extra(
        *contexts, source, arguments, result, flags, {}, library, _Pipeline
    )
    library.finalize()
    return translated


@functools.cache
def _as_intrinsic(function: Callable[..., Any]) -> Any:
    def define(_: Any, *arguments: Any) -> Any:
        callee = _translated(function, arguments)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            context.add_linking_libs([callee.library])
            return context.call_internal(builder, callee.fndesc, signature, values)

        return callee.signature, emit

    first = inspect.Parameter("_", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    parameters = [first, *inspect.signature(function).parameters.values()]
    vars(define)["__signature__"] = inspect.Signature(parameters)
    return intrinsic(define)


def _check_stands_alone(module: Any) -> None:
    for value in (*module.functions, *module.global_variables):
        needed = value.is_declaration and not value.name.startswith("llvm.")
        # A dynamic global is an address in this process.
        if "numba.dynamic" in value.name or (needed and not hasattr(ctypes.pythonapi, value.name)):
            raise NotImplementedError(f"the code needs {value.name} from Numba")
