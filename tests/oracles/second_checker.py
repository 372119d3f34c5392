"""A checker of formats 2 and 3 written from the docs, which imports nothing of the package.

It holds the pages to the product, and is a second opinion on every cell. It takes no technology.
"""

import csv
import hashlib
import itertools
import json
import re
from collections import defaultdict
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import partial
from math import ceil, isqrt, prod
from pathlib import Path
from typing import NamedTuple

from tests.oracles.second_checker_proofs import Certificates, Peers, Row, need, step_of

ONE = Fraction(1)
DEFAULTS = {"orientation": "input", "measure": "radial", "base": "adjacent", "max_points": 1000}


def read_csv(path):
    def unguarded(cell):
        formula = re.match(r"'+(\s*[=+\-@]|[\t\r])", cell)
        return cell[1:] if formula and not re.fullmatch(r"'+[+-]\d+(\.\d+)?", cell) else cell

    with open(path, newline="", encoding="utf-8-sig") as file:
        return [[unguarded(cell) for cell in row] for row in csv.reader(file)]


def decimal(value, rounding=ROUND_HALF_EVEN):
    if value is None or isinstance(value, str):
        return value or ""
    context = Context(prec=15, rounding=rounding, Emax=10**6, Emin=-(10**6))
    rounded = context.divide(Decimal(value.numerator), value.denominator).normalize(context)
    return format(rounded, "f" if -7 < rounded.adjusted() < 15 else "e")


def in_full(value):
    return format(Context(prec=2000).divide(Decimal(value.numerator), value.denominator), "f")


def exact(value):
    return "" if value is None else str(value)


def both(name, value):
    return {name: decimal(value), f"{name}_exact": exact(value)}


def ratio(top, bottom):
    return None if top is None or not bottom else top / bottom


class Table:
    def __init__(self, path, further):
        titles, *rows = read_csv(path)
        extra = [*further["labels"], *further["figures"], *further["subjects"]]
        marked = [
            re.fullmatch(r"(?s)\((\w+)\)(.*)", t) for t in titles[1 : len(titles) - len(extra)]
        ]
        self.roles, self.variables = [m[1] for m in marked], [m[2] for m in marked]
        self.names = [row[0] for row in rows]
        self.amounts = [[Fraction(cell) for cell in row[1 : 1 + len(marked)]] for row in rows]
        self.further = [dict(zip(extra, row[1 + len(marked) :], strict=True)) for row in rows]
        self.subjects = [row[-1] for row in rows]


class Score(NamedTuple):
    status: str
    value: Fraction | None = None
    bound: Fraction | None = None
    portfolio: dict | None = None
    duals: list | None = None

    @property
    def proven(self):
        return self.value if self.status == "optimal" else None


class Report:
    def __init__(self, folder):
        self.folder = folder
        self.run = json.loads((folder / "run.json").read_bytes())
        self.options = options = defaultdict(tuple, DEFAULTS | self.run["options"])
        self.data = self.reference = self.table("data")
        self.apart = bool(self.run["reference_sha256"])
        if self.apart:
            self.reference = self.table("reference")
        self.roles, self.variables = self.data.roles, self.data.variables
        self.signs = [-1 if role == "O" else 1 for role in self.roles]
        self.entries = range(len(self.roles))
        columns = zip(*self.data.amounts, *self.reference.amounts, strict=True)
        self.proofs = Certificates(
            folder / "certificates.bin",
            [[*self.signed(amounts), 1] for amounts in self.reference.amounts],
            self.reference.further,
            [*map(step_of, columns), 1],
            [entry for entry in self.entries if self.roles[entry] == "O"],
            options,
        )
        self.free = [e for e in self.entries if self.variables[e] not in options.get("fixed", [])]
        self.orientation, self.measure = (
            options.get("orientation"),
            options.get("measure", "radial"),
        )
        self.sbm = self.measure == "sbm"
        self.side = "O" if self.orientation == "output" else "I"
        self.sense = 1 if self.sbm or self.orientation == "input" else -1
        self.efficient = ONE * (self.sbm or self.orientation != "both")
        self.priced = self.moved() if self.measure in ("cost", "revenue") else []

    def table(self, name):
        path = self.folder / f"{name}.csv"
        need(hashlib.sha256(path.read_bytes()).hexdigest() == self.run[f"{name}_sha256"], "hash")
        return Table(path, self.run["further_columns"][path.name])

    def signed(self, amounts):
        return [sign * amount for sign, amount in zip(self.signs, amounts, strict=True)]

    def moved(self):
        return [entry for entry in self.free if self.roles[entry] == self.side]

    def named(self, option):
        pairs = (each.rpartition("=") for each in self.options.get(option, []))
        return {self.variables.index(name): value for name, _, value in pairs}

    def prices(self, unit):
        own = self.data.further[unit]
        prices = self.named("prices")
        return {entry: Fraction(own.get(prices[entry], prices[entry])) for entry in self.priced}

    def peers_of(self, unit):
        group = self.options.get("group")
        return Peers(((group, self.data.further[unit][group]),) if group else ())

    def spelt(self, portfolio):
        pairs = sorted((portfolio or {}).items())
        return " + ".join(f"{copies}*{self.reference.names[unit]}" for unit, copies in pairs)

    def efficiency(self, score):
        if score is None or self.options.get("direction"):
            return None
        if self.sense == 1:
            return score
        if self.options.get("orientation") == "input" and self.run["format_version"] >= 4:
            return 1 - score
        growth = score + 1 - self.efficient
        return 1 / growth if growth > 0 else None if growth else "inf"

    def sbm_parts(self, z):
        """The factors of the numerator and of the denominator."""
        parts = []
        for inputs, left_out in ((True, "output"), (False, "input")):
            used = [e for e in self.free if z[e] and (self.roles[e] == "I") == inputs]
            parts.append({e: 1 / (len(used) * z[e]) for e in used if self.orientation != left_out})
        return parts

    def rows(self, z, unit, radial=False, rho=ONE):
        u = self.signed(z)
        rows = [Row({entry: 1}, u[entry]) for entry in self.entries]
        if self.sbm:
            top, bottom = self.sbm_parts(z)
            row = Row(top | {entry: rho * factor for entry, factor in bottom.items() if rho}, 0)
            return [*rows, Row(row.factors, row.at(u) - 1 + rho, ONE)]
        if self.priced and not radial:
            first = Row(self.prices(unit), Fraction(0))
            rest = [row for entry, row in enumerate(rows) if entry not in self.priced]
            return [first._replace(direction=abs(first.at(u))), *rest]
        if self.orientation == "both":
            along = {e: Fraction(text) for e, text in self.named("direction").items()}
            along = along or {entry: z[entry] for entry in self.free}
            return [row._replace(direction=along.get(e, 0)) for e, row in enumerate(rows)]
        moved = self.moved()
        return [Row({e: 1}, Fraction(0), z[e]) if e in moved else rows[e] for e in self.entries]

    def score(self, case, kind, z, peers, hull="frh", radial=False, error=0, below=None):
        def stretched(entry, amount):
            return amount * (1 - self.signs[entry] * error)

        def ask(rho=ONE):
            rows = [
                row._replace(factors={e: stretched(e, f) for e, f in row.factors.items()})
                for row in self.rows(z, case, radial, rho)
            ]
            if not any(row.direction for row in rows) and (hull != "frh" or below is not None):
                return None
            return self.proofs.answer(case, kind, rows, peers, hull, None if self.sbm else below)

        def sbm_of(portfolio):
            usage, u = self.proofs.usage(portfolio), self.signed(z)
            slacks = [u[entry] - stretched(entry, usage[entry]) for entry in self.entries]
            top, bottom = (Row(part, 0).at(slacks) for part in self.sbm_parts(z))
            return (ONE - top) / (1 + bottom)

        if (answer := ask()) is None:
            return Score("unbounded")
        if not self.sbm:
            value, bound = (None if t is None else self.sense * t for t in (answer.t, answer.bound))
            return Score(answer.status, value, bound, answer.portfolio, answer.duals)
        rho = ONE
        while self.orientation == "both" and answer.status == "optimal" and answer.t:
            answer = ask(rho := sbm_of(answer.portfolio))
        value = bound = None if answer.portfolio is None else sbm_of(answer.portfolio)
        if answer.status == "limit":
            bound = None if answer.bound is None else max(rho + min(answer.bound, 0), 0)
        return Score(answer.status, value, bound, answer.portfolio, answer.duals)

    def bound(self, score):
        outwards = ROUND_FLOOR if self.sense == 1 else ROUND_CEILING
        return decimal(score.bound, outwards if score.status == "limit" else ROUND_HALF_EVEN)

    def cells(self, prefix, score):
        return both(f"{prefix}score", score.value) | {
            f"{prefix}status": score.status,
            f"{prefix}bound": self.bound(score),
            f"{prefix}peers": self.spelt(score.portfolio),
        }

    def beats(self, score):
        """Whether the score shows a portfolio better than the unit."""
        return score is not None and self.sense * score < self.sense * self.efficient


def slacks(report, unit, score):
    z, peers = report.data.amounts[unit], report.peers_of(unit)
    cells = dict.fromkeys(["efficiency_class", "phase2_peers", "phase2_status"], "")
    cells |= {f"{what}_{name}": "" for what in ("target", "slack") for name in report.variables}
    if score.value is None:
        return cells | {"phase2_status": score.status}
    t = 0 if report.sbm else report.sense * score.value
    rows = report.rows(z, unit, rho=score.value)
    rows = [Row(row.factors, row.limit + t * row.direction) for row in rows]
    amounts = [report.reference.amounts[peer] for peer in report.proofs.members(peers)]
    factors = {
        entry: ONE / (z[entry] or max((each[entry] for each in amounts), default=0) or 1)
        for entry in report.entries
        if entry not in report.priced
    }
    answer = report.proofs.answer(unit, "slacks", [*rows, Row(factors, Fraction(0), ONE)], peers)
    need(answer.status in ("optimal", "limit"), "the score's portfolio is feasible")
    portfolio = score.portfolio if answer.portfolio is None else answer.portfolio
    usage = report.proofs.usage(portfolio)
    plain = [entry for entry in report.entries if entry not in report.priced]
    moved = zip(plain, rows[bool(report.priced) :], strict=False)
    slack = {entry: row.limit - usage[entry] for entry, row in moved}
    for entry, name in enumerate(report.variables):
        cells[f"target_{name}"] = decimal(Fraction(abs(usage[entry])))
        cells[f"slack_{name}"] = decimal(slack.get(entry))
    status = answer.status if score.status == "optimal" else "limit"
    if report.beats(score.value):
        kind = "inefficient"
    elif status == "limit":
        kind = "unknown"
    else:
        kind = (
            "beyond"
            if score.value != report.efficient
            else "weak"
            if any(slack.values())
            else "strong"
        )
    return cells | {
        "efficiency_class": kind,
        "phase2_peers": report.spelt(portfolio),
        "phase2_status": status,
    }


def tolerance(report, unit):
    text = report.options["tolerance"]
    share = Fraction(text.rstrip("% ")) / (100 if "%" in text else 1)
    peers, below = report.peers_of(unit), None
    if not report.apart:
        peers, below = peers._replace(without=unit), report.sense * report.efficient
    ends = []
    for kind, error in (("worst", share), ("best", -share)):
        z = [
            a * (1 + s * error)
            for a, s in zip(report.data.amounts[unit], report.signs, strict=True)
        ]
        end = report.score(unit, kind, z, peers, error=error, below=below)
        if not report.apart and end.status != "unbounded":
            value = end.value if report.beats(end.value) else report.efficient
            bound = value
            if end.status == "limit":
                bound = (
                    end.bound if end.bound is None or report.beats(end.bound) else report.efficient
                )
            end = Score("limit" if end.status == "limit" else "optimal", value, bound)
        ends.append(end)
    worst, best = ends
    status = min(
        worst.status, best.status, key=["limit", "infeasible", "unbounded", "optimal"].index
    )
    if worst.status == "infeasible" or (worst.bound is not None and not report.beats(worst.bound)):
        verdict = "efficient"
    elif report.beats(best.value):
        verdict = "inefficient"
    else:
        verdict = "unknown" if status in ("limit", "unbounded") else "either"
    low, high = (worst.bound, best.value)[:: report.sense]
    cells = both("score_low", low) | both("score_high", high)
    return cells | {"tolerance_verdict": verdict, "tolerance_status": status}


def influence(report, moves):
    names, summary, details = report.reference.names, [], []
    uses, pairs_of, shifts_of = defaultdict(list), defaultdict(list), defaultdict(list)
    for peer, unit, before, after in moves:
        uses[peer].append((unit, before, after))
        pairs_of[peer].append(pair := (before.value, after.value))
        shifts_of[peer] += [] if None in pair else [abs(after.value - before.value)]
    for peer in sorted(uses, key=lambda peer: (-sum(shifts_of[peer]), peer)):
        own, pairs, shifts = uses[peer], pairs_of[peer], shifts_of[peer]
        lost = sum(after.status == "infeasible" for *_, after in own)
        stopped = any("limit" in (before.status, after.status) for _, before, after in own)
        row = {
            "peer": names[peer],
            "used_by": str(len(own)),
            "copies": str(sum(before.portfolio[peer] for _, before, _ in own)),
            "changed": str(sum(before != after for before, after in pairs)),
            "infeasible": str(lost),
            "mean_shift": decimal(ratio(sum(shifts), len(shifts))),
            "max_shift": decimal(max(shifts, default=None)),
            "status": "limit" if stopped else "optimal",
        }
        summary.append(row)
        details += [
            {"peer": names[peer], "dmu": report.data.names[unit], "score": decimal(before.value)}
            | both("score_without", after.value)
            | {"status_without": after.status}
            for unit, before, after in own
        ]
    return {"influence.csv": summary, "influence_units.csv": details}


def score(report):
    options, files, moves = report.options, {"scores.csv": [], "peers.csv": [], "duals.csv": []}, []
    for unit, name in enumerate(report.data.names):
        if options["dmu"] and name not in options["dmu"]:
            continue
        peers = report.peers_of(unit)
        ask = partial(report.score, unit, z=report.data.amounts[unit], peers=peers)
        found, lp = ask("score"), ask("duals", hull="crs")
        row = {"dmu": name, "efficiency": decimal(report.efficiency(found.value))}
        row |= report.cells("", found) | {"bound_exact": exact(found.bound)}
        files["scores.csv"].append(row)
        files["peers.csv"] += [
            {"dmu": name, "peer": report.reference.names[peer], "copies": str(copies)}
            for peer, copies in sorted((found.portfolio or {}).items())
        ]
        multipliers = {
            f"{'v' if role == 'O' else 'u'}_{title}": decimal(lp.duals and lp.duals[entry])
            for entry, (role, title) in enumerate(zip(report.roles, report.variables, strict=True))
        }
        files["duals.csv"].append({"dmu": name, "lp_bound": decimal(lp.proven)} | multipliers)
        if report.priced:
            technical, worth = ask("technical", radial=True).proven, None
            if found.value is not None:
                usage = report.proofs.usage(found.portfolio)
                worth = Fraction(abs(Row(report.prices(unit), 0).at(usage)))
            row |= both("technical", technical) | both("allocative", ratio(found.proven, technical))
            row |= both(f"best_{report.measure}", worth)
        if peers.where:
            row["group"] = peers.where[0][1]
        if options["meta"]:
            pooled = ask("pooled", peers=Peers())
            pair = [report.efficiency(each.proven) for each in (pooled, found)]
            row |= report.cells("pooled_", pooled)
            row |= both("technology_gap", None if "inf" in pair else ratio(*pair))
        if options["super"]:
            alone = found.status == "optimal" and unit not in found.portfolio
            without = found if alone else ask("super", peers=peers._replace(without=unit))
            row |= report.cells("super_", without)
        if options["compare"]:
            for hull in ("fdh", "vrs", "crs"):
                row |= both(hull, ask(hull, hull=hull).proven)
        if options["slacks"]:
            row |= slacks(report, unit, found)
        if options["tolerance"]:
            row |= tolerance(report, unit)
        if options["influence"]:
            for peer in sorted(found.portfolio or ()):
                if report.apart or peer != unit:
                    after = ask("influence", peers=peers._replace(without=peer))
                    moves.append((peer, unit, found, after))
    return files | (influence(report, moves) if options["influence"] else {})


def status_of(scores, figures):
    if any(each.status == "limit" for each in scores):
        return "limit"
    return "undefined" if None in figures else "optimal"


def root(name, square):
    if square is None:
        return both(name, None)
    near = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    if near**2 == square:
        return both(name, near)
    scale = 10**40 * square.denominator
    return {name: decimal(Fraction(isqrt(int(square * scale**2)), scale)), f"{name}_exact": ""}


def malmquist(report):
    options, data = report.options, report.data
    column, pooled = options["period"], options["base"] == "global"
    periods = sorted({each[column] for each in data.further}, key=float)
    at = {
        (subject, periods.index(further[column])): unit
        for unit, (subject, further) in enumerate(zip(data.subjects, data.further, strict=True))
        if not options["dmu"] or subject in options["dmu"]
    }
    found, distances, indices = {}, [], []
    for (subject, own), unit in at.items():
        near = [other for other in (own - 1, own + 1) if (subject, other) in at]
        for other in [own, *([None] if pooled else near)] if near else []:
            where = report.peers_of(unit).where
            peers = Peers(where if other is None else (*where, (column, periods[other])))
            ask = partial(report.score, unit, z=data.amounts[unit], peers=peers)
            frh, crs = found[subject, own, other] = ask("score"), ask("crs", hull="crs")
            frontier = "" if other is None else periods[other]
            distances.append(
                {"dmu": subject, "period": periods[own], "frontier": frontier}
                | {"status": frh.status, "peers": report.spelt(frh.portfolio)}
                | both("score", frh.value)
                | both("crs", crs.proven)
            )
    for subject, a in sorted(at, key=lambda key: (data.subjects.index(key[0]), key[1])):
        if (subject, b := a + 1) not in at:
            continue

        def change(frontiers, hull=0, subject=subject, a=a, b=b):
            terms = [
                found[subject, s, t][hull].proven
                for f in frontiers
                for s, t in zip((a, b), f, strict=True)
            ]
            return (prod(terms[1::2]) / prod(terms[::2])) ** report.sense if all(terms) else None

        frontiers = [(None, None)] * 2 if pooled else [(a, a), (b, b)]
        square, catch_up = change(frontiers), change([(a, b)])
        keys = [(a, a), (b, b), *([(a, None), (b, None)] if pooled else [(a, b), (b, a)])]
        used = [each for key in keys for each in found[subject, *key]]
        indices.append(
            {"dmu": subject, "from": periods[a], "to": periods[b]}
            | {"status": status_of(used, [square, catch_up])}
            | root("malmquist", square)
            | both("efficiency_change", catch_up)
            | root("technical_change", ratio(square, catch_up and catch_up**2))
            | root("crs_malmquist", change(frontiers, 1))
        )
    return {"malmquist.csv": indices, "distances.csv": distances}


def merge(report):
    options, names, rows = report.options, report.data.names, []
    mergers = [[names.index(name) for name in each] for each in options["units"]]
    if options["all_pairs"]:
        mergers = [
            (a, b)
            for a, b in itertools.combinations(range(len(names)), 2)
            if report.peers_of(a) == report.peers_of(b)
            and (not options["dmu"] or {names[a], names[b]} & set(options["dmu"]))
        ]
    for case, members in enumerate(mergers):
        ask = partial(report.score, case, peers=report.peers_of(members[0]))
        amounts = [report.data.amounts[member] for member in members]
        overall = ask("overall", [sum(column) for column in zip(*amounts, strict=True)])
        alone = [ask("member", z) for z in amounts]
        pure = harmony = Score("undefined")
        if all(each.status == "optimal" for each in alone):
            pairs, moved = list(zip(amounts, alone, strict=True)), report.moved()
            total = [
                sum(z[e] * (s.value if e in moved else 1) for z, s in pairs) for e in report.entries
            ]
            pure, harmony = ask("pure", total), ask("harmony", [a / len(members) for a in total])
        figures = {"overall": overall.proven, "pure": pure.proven, "harmony": harmony.proven}
        figures["learning"] = ratio(overall.proven, pure.proven)
        figures["size"] = ratio(pure.proven, harmony.proven)
        row = {
            "units": " + ".join(names[member] for member in members),
            "peers": report.spelt(overall.portfolio),
            "status": status_of([overall, *alone, pure, harmony], figures.values()),
        }
        for name, value in figures.items():
            row |= both(name, value)
        rows.append(row)
    return {"mergers.csv": rows}


class StoppedError(Exception):
    pass


def frontier(report):
    unit = report.data.names.index(report.options["dmu"])
    z, peers, inputs = report.data.amounts[unit], report.peers_of(unit), report.roles.count("I")
    amounts = [report.reference.amounts[peer] for peer in report.proofs.members(peers)]
    g = [step_of(each[i] for each in amounts) for i in range(inputs)]
    s = [max(ceil(z[i] / g[i]), 1) * g[i] for i in range(inputs)]
    made = [entry for entry in report.entries if report.roles[entry] == "O"]

    def reach(i, o):
        return max((x[i] * ceil(z[o] / x[o]) for x in amounts if x[o]), default=0)

    first = tuple(g[i] + 2 * sum(reach(i, o) for o in made) for i in range(inputs))

    def least(i, c, further=()):
        limits = [*c, *report.signed(z)[inputs:]]
        rows = [
            Row({e: 1}, Fraction(0), s[i]) if e == i else Row({e: 1}, limits[e])
            for e in report.entries
        ]
        answer = report.proofs.answer(unit, "point", [*rows, *further], peers, below=c[i] / s[i])
        if answer.status == "limit":
            raise StoppedError
        return answer.portfolio

    def point_of(portfolio):
        return tuple(report.proofs.usage(portfolio)[:inputs])

    def holds(c, p):
        return all(a < b for a, b in zip(p, c, strict=True))

    def inside(c, other):
        return all(a <= b for a, b in zip(c, other, strict=True))

    def enter(c):
        if not report.options["elastic"]:
            return least(0, [c[0], *(c[i] - g[i] for i in range(1, inputs))])
        tight = [i for i in range(1, inputs) if c[i] < first[i]]
        sets = [each for n in range(len(tight)) for each in itertools.combinations(tight, n + 1)]
        for k in (2 * 16**n for n in itertools.count()):
            q = [ceil(k * (s[0] / g[0]) / (s[i] / g[i])) * g[0] / g[i] for i in range(inputs)]
            further = [
                Row({0: 1} | {i: q[i] for i in each}, sum(q[i] * (c[i] - g[i]) for i in each), s[0])
                for each in sets
            ]
            found = least(0, [c[0], *(first[i] - g[i] for i in range(1, inputs))], further)
            if found is None or holds(c, point_of(found)):
                return found

    zones, empty, points = [first], [], {}
    try:
        while zones:
            c = zones[-1]
            if (found := enter(c)) is None:
                empty.append(zones.pop())
                continue
            if len(points) == report.options["max_points"]:
                break
            for i in range(1, inputs):
                found = least(i, [a + g[i] * (e == i) for e, a in enumerate(point_of(found))])
                need(found is not None, "the latest portfolio is feasible")
            points[p := point_of(found)] = found
            if holds(c[1:], p[1:]):
                empty.append((p[0], *c[1:]))
            split = [zone for zone in zones if holds(zone, p)]
            zones = [zone for zone in zones if zone not in split]
            new = [(*c[:i], p[i], *c[i + 1 :]) for c in split for i in range(inputs) if p[i]]
            new = list(dict.fromkeys(new))
            covers = [*empty, *zones]
            zones += [
                c
                for c in new
                if not any(inside(c, o) for o in [*covers, *(n for n in new if n != c)])
            ]
    except StoppedError:
        pass
    rows = [
        {name: in_full(Fraction(a)) for name, a in zip(report.variables, p, strict=False)}
        | {"peers": report.spelt(points[p])}
        for p in sorted(points)
    ]
    return {"frontier.csv": rows}


def check(folder):
    """Raises RefutedError unless the certificates prove every cell of the report."""
    report = Report(Path(folder))
    commands = {each.__name__: each for each in (score, malmquist, merge, frontier)}
    files = commands[report.run["command"]](report)
    need(not any(report.proofs.records.values()), "records are left over")
    counts = report.proofs.counts(len(report.data.names), report.run["command"] == "score")
    need(report.run["counts"] == counts, "the counts")
    for name, rows in files.items():
        titles, *written = read_csv(report.folder / name)
        need(len(written) == len(rows), f"{name} has other rows")
        for cells, proven in zip(written, rows, strict=True):
            found, truth = set(zip(titles, cells, strict=True)), set(proven.items())
            need(found == truth, f"{name} has {found - truth} for {truth - found}")
