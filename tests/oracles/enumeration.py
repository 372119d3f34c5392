"""The definitions, by enumeration. Shares nothing with the package."""

from fractions import Fraction
from itertools import combinations, product


def totals_within(rows, budget):
    """Every total of whole copies whose inputs stay within the budget."""
    found = {(0,) * len(rows[0])} if rows else set()
    for row in rows:
        for total in list(found):
            while True:
                total = tuple(a + b for a, b in zip(total, row, strict=True))
                if any(a > b for a, b in zip(total, budget, strict=False)):
                    break
                found.add(total)
    return found


def covering_totals(rows, inputs, demand):
    """The totals of all minimal portfolios that meet the demand, and some more."""
    found, frontier = set(), {(0,) * (inputs + len(demand))}
    while frontier:
        following = set()
        for total in frontier:
            short = [r for r, d in enumerate(demand, inputs) if total[r] < d]
            if not short:
                found.add(total)
            for row in rows if short else ():
                if row[short[0]]:
                    following.add(tuple(a + b for a, b in zip(total, row, strict=True)))
        frontier = following
    return found


def achieved(total, own, inputs, orientation, fixed=()):
    """The score of one total; None if it is infeasible, "unbounded" if nothing is scaled."""
    ratios = []
    for row, (have, mine) in enumerate(zip(total, own, strict=True)):
        if (row < inputs) == (orientation == "input") and row not in fixed and mine:
            ratios.append(Fraction(have) / mine)
        elif have > mine if row < inputs else have < mine:
            return None
    return (max if orientation == "input" else min)(ratios, default="unbounded")


def best_of(totals, own, inputs, orientation, fixed=()):
    values = {achieved(total, own, inputs, orientation, fixed) for total in totals} - {None}
    return (min if orientation == "input" else max)(values, default="infeasible")


def score(rows, own, inputs, orientation, fixed=()):
    if orientation == "input":
        totals = covering_totals(rows, inputs, own[inputs:])
    else:
        totals = totals_within(rows, own[:inputs]) | {(0,) * len(own)}
    return best_of(totals, own, inputs, orientation, fixed)


def most_slack(rows, own, inputs, orientation):
    """The largest sum of slacks at the optimal score, each as a share of the unit's own amount."""
    best = score(rows, own, inputs, orientation)
    scaled = [(row < inputs) == (orientation == "input") for row in range(len(own))]
    edge = [mine * best if is_scaled else mine for mine, is_scaled in zip(own, scaled, strict=True)]
    sums = []
    for total in totals_within(rows, edge[:inputs]):
        slacks = [
            (e - t) * (1 if r < inputs else -1)
            for r, (e, t) in enumerate(zip(edge, total, strict=True))
        ]
        if min(slacks) >= 0:
            sums.append(slack_sum(rows, own, slacks))
    return max(sums)


def slack_sum(rows, own, slacks):
    sizes = [mine or max(row[at] for row in rows) or 1 for at, mine in enumerate(own)]
    return sum(Fraction(slack) / size for slack, size in zip(slacks, sizes, strict=True))


def frontier(rows, own, inputs):
    points = {total[:inputs] for total in covering_totals(rows, inputs, own[inputs:])}
    return sorted(
        p
        for p in points
        if not any(q != p and all(a <= b for a, b in zip(q, p, strict=True)) for q in points)
    )


def lp_score(rows, own, inputs, orientation, convex):
    """The CRS or VRS score, as the best of all basic solutions."""
    lines = [[*(row[r] for row in rows), 0, own[r]] for r in range(len(own))]
    for r, line in enumerate(lines):
        if (r < inputs) == (orientation == "input"):
            line[-2:] = -own[r], 0
    totals = []
    for size in range(1, len(own) + 1 + convex):
        for tight, used in product(
            combinations(lines, size + 1 - convex), combinations(range(len(rows)), size)
        ):
            system = [[*(line[j] for j in used), *line[-2:]] for line in tight]
            solution = _solve(system + [[*[1] * size, 0, 1]] * convex)
            if solution and min(solution[:size]) >= 0:
                pairs = list(zip(solution, used, strict=False))
                totals.append(tuple(sum(x * rows[j][r] for x, j in pairs) for r in range(len(own))))
    return best_of(totals + [(0,) * len(own)] * (not convex), own, inputs, orientation)


def _solve(system):
    system = [list(map(Fraction, line)) for line in system]
    for at in range(len(system)):
        lead = next((line for line in system[at:] if line[at]), None)
        if lead is None:
            return None
        del system[system.index(lead, at)]
        lead = [entry / lead[at] for entry in lead]
        system = [[a - line[at] * b for a, b in zip(line, lead, strict=True)] for line in system]
        system.insert(at, lead)
    return [line[-1] for line in system]
