"""The second phase: among the portfolios that achieve the score, the one with the most slack."""

from math import floor, lcm
from operator import le

from fdhcg.model.grid import Grid
from fdhcg.model.problem import Pool, Problem, dot
from fdhcg.model.results import Slacks
from fdhcg.search.optimise import Answer, Limits, Optimisation
from fdhcg.search.steps import Steps
from fdhcg.search.task import Engine


def maximise_slacks(
    grid: Grid,
    engine: Engine,
    pool: Pool,
    unit: int,
    problem: Problem,
    first: Answer,
    limits: Limits,
) -> Steps[Slacks]:
    """A slack counts as a share of the unit's own amount, or if that is 0, of the largest."""
    assert first.value is not None and first.portfolio is not None
    allowed = [a + first.value * b for a, b in zip(problem.limits, problem.weights, strict=True)]
    caps = tuple(map(floor, allowed))
    sizes = [abs(own) or grid.largest[row] or 1 for row, own in enumerate(grid.units[unit])]
    common = lcm(*sizes)
    shares = [common // size for size in sizes]

    # More slack is less weighted usage, which becomes one more row, and the only scaled one.
    budget = caps[: grid.inputs]
    fitting = [peer for peer in pool.units if all(map(le, pool.columns[peer], budget))]
    columns = {
        peer: (*pool.columns[peer], dot(shares, pool.columns[peer]))
        for peer in (*fitting, *first.portfolio)
    }
    second_pool = Pool(columns, fitting, pool.inputs, pool.measures)
    second = Problem((*caps, 0), (0,) * len(caps) + (common,))
    value = second.achieved(second_pool, first.portfolio)
    assert value is not None
    optimisation = Optimisation(engine, second_pool, second, first.portfolio, value)
    answer = yield from optimisation.run(limits, certify=False)

    assert answer.portfolio is not None
    usage = pool.usage(answer.portfolio, len(caps))
    slacks = grid.in_data_units([cap - used for cap, used in zip(allowed, usage, strict=True)])
    status = answer.status if first.status == "optimal" else "limit"
    return Slacks(status, answer.portfolio, grid.in_data_units(usage), slacks)
