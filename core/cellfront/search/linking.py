"""Functions that only kernels call, compiled with little waste.

Left to itself, Numba compiles a function for each mix of integer types that it meets, optimises it and makes machine
code, and does that again within each of its callers. For the search that takes minutes. Here a function has one
signature, and stays unoptimised until it is linked into a kernel.
"""

from collections.abc import Callable
from functools import cache
from inspect import signature
from typing import Any

from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.imputils import lower_builtin
from numba.core.registry import cpu_target
from numba.core.types.misc import VarArg, unliteral
from numba.core.typing.templates import AbstractTemplate, infer_global

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class _Unoptimised(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def offer_to_kernels(function: Callable[..., Any], *, merged: bool) -> None:
    """Numbers take the types of the function's annotations. Python can still call it as it is."""
    declared = signature(function)
    scalars = [_SCALARS.get(parameter.annotation) for parameter in declared.parameters.values()]

    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", merged
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library, returns = _Unoptimised(target.codegen(), function.__name__), _SCALARS.get(declared.return_annotation)
        return compiler.compile_extra(typing, target, function, arguments, returns, flags, {}, library)

    class Typing(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[Any, ...], _: Any) -> Any:
            own = (scalar or unliteral(given) for scalar, given in zip(scalars, arguments, strict=True))
            return compiled(tuple(own)).signature

    infer_global(function, types.Function(Typing))

    @lower_builtin(function, VarArg(types.Any))
    def call(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        part = compiled(called.args)
        context.add_linking_libs([part.library])
        return context.call_internal(builder, part.fndesc, called, arguments)
