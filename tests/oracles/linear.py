"""The measures as LPs or MILPs for HiGHS. Shares nothing with the package."""

from math import inf

import highspy

from tests.oracles.restricted import trade_offs

# The least and the most that a portfolio's amounts may sum to.
SUMS = {"crs": (0, inf), "vrs": (1, 1), "nirs": (0, 1), "ndrs": (1, inf), "fdh": (1, 1)}


class Program:
    """A portfolio of `rows`, and its total of each variable. `unit` stands for 1.

    A ratio is linear once all is multiplied by a free `unit` (Charnes and Cooper).
    """

    def __init__(self, hull, rows, width, ratio=False):
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("threads", 1)  # all models of a process must agree on this
        self.unit = self.variable(0) if ratio else self.variable(1, 1)
        amounts = [self.variable(0) for _ in rows]
        if hull == "frh":
            self.highs.setOptionValue("mip_rel_gap", 0)
            amounts = [self.highs.addIntegral(0, 200) for _ in rows]
        self.totals = [
            self.sum(zip((row[at] for row in rows), amounts, strict=True)) for at in range(width)
        ]
        count, (least, most) = self.sum((1, each) for each in amounts), SUMS.get(hull, (0, inf))
        self.at_most(least * self.unit, count)
        if most < inf:
            self.at_most(count, most * self.unit)

    def variable(self, least=-inf, most=inf):
        return self.highs.addVariable(least, most)

    def sum(self, terms):
        return sum((float(factor) * each for factor, each in terms), 0 * self.unit)

    def at_most(self, one, other):
        places, factors = (one - other).unique_elements()
        self.highs.addRow(-inf, 0, len(places), places, factors)

    def least(self, objective):
        self.highs.minimize(objective)
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return self.highs.getObjectiveValue()
        self.highs.minimize(0 * self.unit)
        feasible = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return "unbounded" if feasible else "infeasible"


def _pose(setup, hull, own, rows):
    """The program, and the score as one of its expressions."""
    measure, signs = setup.measure, setup.signs
    program = Program(hull, rows, len(own), ratio=measure.startswith("sbm"))
    unit, totals = program.unit, program.totals
    allowed, score = {at: float(a) * unit for at, a in enumerate(own)}, program.variable()
    if measure in ("input", "output"):
        for at in setup.free(measure):
            allowed[at] = allowed[at] + float(abs(own[at])) * (score - unit)
    elif setup.is_directional:
        for at, step in enumerate(setup.steps(own)):
            allowed[at] = allowed[at] - signs[at] * float(step) * score
    elif measure in ("cost", "revenue"):
        priced = setup.free("input" if measure == "cost" else "output")
        worth = program.sum((setup.factors[at], totals[at]) for at in priced)
        own_worth = float(sum(setup.factors[at] * own[at] for at in priced))
        program.at_most(
            setup.sense * worth, setup.sense * (own_worth * unit + abs(own_worth) * (score - unit))
        )
        allowed = {at: each for at, each in allowed.items() if at not in priced}
    else:
        less, more = (
            program.sum((signs[at] / abs(own[at]) / len(p), allowed[at] - totals[at]) for at in p)
            for p in setup.counted(own)
        )
        one = program.variable(1, 1)
        program.at_most(unit + more, one)
        program.at_most(one, unit + more)
        program.at_most(unit - less, score)
    trades = [
        (line, program.variable(0)) for line in trade_offs(len(own), getattr(setup, "weights", ()))
    ]
    for at, limit in allowed.items():
        traded = program.sum((line[at], amount) for line, amount in trades)
        program.at_most(signs[at] * (totals[at] - limit), traded)
    return program, score


def lp_score(setup, hull, own, rows):
    program, score = _pose(setup, hull, own, rows)
    least = program.least(setup.sense * score)
    return least if isinstance(least, str) else setup.sense * least


def least_weighted_usage(setup, hull, own, rows, achieved, weights):
    """The second phase: among the portfolios that achieve the score."""
    program, score = _pose(setup, hull, own, rows)
    program.at_most(setup.sense * score, (setup.sense * float(achieved) + 1e-10) * program.unit)
    return program.least(program.sum(zip(weights, program.totals, strict=True)))


def lp_delta(setup, hull, own, rows):
    """Tone's super-efficiency, in his own variables."""
    program, sides = Program(hull, rows, len(own), ratio=True), setup.counted(own)
    short = {at: program.variable(0) for side in sides for at in side}
    for at, (sign, total) in enumerate(zip(setup.signs, program.totals, strict=True)):
        program.at_most(sign * (total - float(own[at]) * program.unit), short.get(at, 0))
    more, less = (program.sum((1 / abs(own[at]) / len(p), short[at]) for at in p) for p in sides)
    program.at_most(program.variable(1, 1), program.unit - less)
    return program.least(program.unit + more)
