"""Changes to Numba's compiler while the kernel compiles. They are why its version is bounded."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import CPUCodeLibrary, JITCPUCodegen
from numba.core.compiler_lock import global_compiler_lock
from numba.cpython import slicing


@contextmanager
def for_the_kernel() -> Iterator[None]:
    options = llvm.create_pipeline_tuning_options

    def without_unrolling() -> Any:
        tuning = options()
        tuning.loop_unrolling = False
        return tuning

    def only_for_entries(step: Any, otherwise: Any) -> Any:
        return lambda library: (otherwise if _is_callee(library) else step)(library)

    def set_env_if_loaded(codegen: Any, name: str, env: Any) -> None:
        if codegen._engine.get_global_value_address(name):
            set_env(codegen, name, env)

    set_env = JITCPUCodegen.set_env
    optimise, load = CPUCodeLibrary._optimize_final_module, CPUCodeLibrary._finalize_final_module
    changes = (
        # The kernel has no negative indices, and testing for them is a tenth of its work.
        (slicing, "fix_index", lambda builder, index, size: index),
        # Most of its loops run two or three times, so unrolling them only adds branches.
        (numba.config, "LOOP_VECTORIZE", 0),
        (llvm, "create_pipeline_tuning_options", without_unrolling),
        # Otherwise a function is optimised and assembled again with each caller, up to the entry.
        (CPUCodeLibrary, "_optimize_final_module", only_for_entries(optimise, lambda _: None)),
        (CPUCodeLibrary, "_finalize_final_module", only_for_entries(load, _leave_unloaded)),
        (JITCPUCodegen, "set_env", set_env_if_loaded),
    )
    with global_compiler_lock, ExitStack() as undo:
        for owner, name, value in changes:
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)
        yield


def _is_callee(library: Any) -> bool:
    """Whether it is of the kernel, and has no wrapper by which Python could call it."""
    names = [function.name for function in library._final_module.functions]
    own = any(name.startswith("_ZN7islands") for name in names)
    return own and not any(name.startswith("_ZN7cpython") for name in names)


def _leave_unloaded(library: Any) -> None:
    library._finalized = True
