"""The function that is compiled. Only the compiler imports this."""

from fdhcg.compiled.jit import step
from fdhcg.search.kernel.passes import run_passes
from fdhcg.search.kernel.workspace import Bytes, Floats, KernelNodes


@step
def entry(
    jobs: KernelNodes,
    nodes: KernelNodes,
    arena: Floats,
    pool: Floats,
    start: int,
    tree: Bytes,
    undecided: Floats,
) -> int:
    return run_passes(jobs[0], nodes, arena, pool, start, tree, undecided)
