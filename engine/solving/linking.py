"""A function that only kernels call is optimised and turned into machine code once, as a part of each kernel.

Numba would do both for every function with all that it calls, so again at each level of a search's calls.
This rests on Numba's internals, which is one reason why its minor version is pinned.
"""

from typing import Any

from numba import types
from numba._dynfunc import make_function
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.imputils import lower_constant
from numba.core.registry import CPUDispatcher
from numba.core.typed_passes import NativeLowering
from numba.core.typing.templates import infer_global
from numba.extending import models, register_model


class _Unoptimised(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "lowering_for_linking"

    def run_pass(self, state: Any) -> bool:
        state.library = _Unoptimised(state.targetctx.codegen(), state.func_id.func_qualname)
        state.flags.no_compile = True
        super().run_pass(state)
        lowered = state.cr
        # Callers look a function up by its entry point. This one has no address, and is never called.
        entry = make_function(lowered.fndesc.lookup_module(), "", "", 0, lowered.env, ())
        state.targetctx.insert_user_function(entry, lowered.fndesc, [state.library])
        state.cr = lowered._replace(cfunc=entry)
        return True


class _Compiler(CompilerBase):
    def define_pipelines(self) -> list[PassManager]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [(_Lowering if step is NativeLowering else step, name) for step, name in pipeline.passes]
        pipeline.finalize()
        return [pipeline]


class _Linked(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile the function again for each constant that it is called with."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class _LinkedType(types.Dispatcher):
    """Its values are null, where Numba's are addresses, which would keep a kernel out of the cache."""


register_model(_LinkedType)(models.OpaqueModel)
lower_constant(_LinkedType)(lambda context, *_: context.get_dummy_value())


def link_into_kernels(function: Any, options: dict[str, Any]) -> None:
    """Kernels then call the function's compiled form, and Python still calls it as it is."""
    # Kept on the function, since Numba holds it only weakly.
    function.compiled = _Linked(function, targetoptions=options | {"nopython": True}, pipeline_class=_Compiler)
    infer_global(function, _LinkedType(function.compiled))
