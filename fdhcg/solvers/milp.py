"""Hands a pricing MILP to CBC."""

import threading
from fractions import Fraction

import pulp

from fdhcg.solvers.cbc import Cbc, CbcCrashError
from fdhcg.solvers.programs import Program, Terms

# Large costs keep CBC's absolute tolerances small beside them.
_OBJECTIVE_SIZE = 10_000


def choose_integers(
    program: Program, objective: Terms, stop: threading.Event, deadline: float | None
) -> dict[int, Fraction] | None:
    """The integer variables at CBC's optimum, or None if it finds the program infeasible.

    Raises ArithmeticError if CBC reaches no verdict.
    """
    model = pulp.LpProblem("pricing", pulp.LpMinimize)
    variables = [
        model.add_variable(
            f"v{at}",
            float(low),
            None if high is None else float(high),
            pulp.LpInteger if at in program.integers else pulp.LpContinuous,
        )
        for at, (low, high) in enumerate(zip(program.lower, program.upper, strict=True))
    ]
    size = max(map(abs, objective.values()), default=0) or 1
    costs = (-objective.get(at, 0) * _OBJECTIVE_SIZE / size for at in range(len(variables)))
    model.setObjective(pulp.LpAffineExpression(zip(variables, map(float, costs), strict=True)))
    # Each variable needs an entry in some row, or the MPS file would not declare it.
    anchor = dict.fromkeys(range(len(variables)), Fraction(-1)), 1 - sum(program.lower)
    for terms, limit in (*program.rows, anchor):
        if size := max(map(abs, terms.values()), default=0):
            line = pulp.LpAffineExpression(
                (variables[at], float(a / size)) for at, a in terms.items()
            )
            model.addConstraint(
                pulp.LpConstraint(line, pulp.LpConstraintLE, rhs=float(limit / size))
            )
    try:
        status = model.solve(Cbc(stop, mip=True, deadline=deadline))
    except CbcCrashError:
        # CBC 2.10 crashes on some programs whose bounds alone show them to be infeasible.
        raise ArithmeticError from None
    if status == pulp.LpStatusInfeasible:
        return None
    if model.sol_status != pulp.LpSolutionOptimal:
        raise ArithmeticError
    return {at: Fraction(round(variables[at].varValue)) for at in program.integers}
