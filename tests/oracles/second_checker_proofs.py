"""Records and trees, checked as docs/certificates/README.md and trees.md say."""

import json
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, floor, gcd, lcm
from typing import NamedTuple


class RefutedError(Exception):
    pass


def need(holds, what):
    if not holds:
        raise RefutedError(what)


def dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True))


def step_of(numbers):
    numbers = [Fraction(each) for each in numbers]
    top = gcd(*(each.numerator for each in numbers))
    return Fraction(top, lcm(*(each.denominator for each in numbers))) or Fraction(1)


@dataclass
class Node:
    residual: list
    live: dict  # A unit's [upper bound, reduced cost].
    surplus: int = 0
    cuts: list = field(default_factory=list)
    frame: int = -1
    limits: dict = field(default_factory=dict)
    scale: list = field(default_factory=list)
    impossible: bool = False


class Tree:
    def __init__(self, data, columns, caps, inputs, outputs, upper_bound):
        self.data, self.at, self.columns = data, 0, columns
        self.inputs, self.outputs, self.frames = inputs, outputs, []
        upper_bound = max(caps[:inputs], default=0) if upper_bound is None else upper_bound
        root = Node(list(caps), {j: [upper_bound, 0] for j in columns}, scale=[0] * (len(caps) + 1))
        waiting = [self.narrowed(root)]
        while waiting:
            node, children = waiting.pop(), None
            while children is None:
                children = self.step(node, self.number())
            waiting += reversed(children)
        need(self.at == len(data), "bytes follow the tree")

    def number(self):
        value = shift = 0
        while True:
            need(self.at < len(self.data), "the tree ends early")
            byte, self.at = self.data[self.at], self.at + 1
            value, shift = value | (byte & 127) << shift, shift + 7
            if byte < 128:
                return value

    def signed(self):
        value = self.number()
        return -(value + 1) // 2 if value % 2 else value // 2

    def long_dual(self):
        mantissa = self.number()
        return mantissa and mantissa << self.number()

    def column(self, node, unit):
        need(unit in self.columns, "no such column")
        column = list(self.columns[unit])
        for divisor, multipliers in node.cuts:
            column.append(dot(multipliers, column) // divisor)
        return column

    def side(self, node, side):
        need(node.frame >= 0, "no frame")
        _, disjunctions = self.frames[node.frame]
        return {unit: -w if side % 2 else w for unit, w in disjunctions[side // 2].items()}

    def narrowed(self, node):
        node.impossible |= node.surplus < 0 or min(node.residual[: self.inputs], default=0) < 0
        for unit, (upper_bound, reduced_cost) in list(node.live.items()):
            uses = self.columns[unit][: self.inputs]
            upper_bound = min(
                [upper_bound, *(b // a for a, b in zip(uses, node.residual, strict=False) if a)]
            )
            node.live[unit][0] = upper_bound
            if upper_bound < 1 or reduced_cost > node.surplus:
                del node.live[unit]
        return node

    def price_node(self, node, duals, side_duals):
        clipped = range(self.inputs, self.inputs + self.outputs)
        b = [min(each, 0) if r in clipped else each for r, each in enumerate(node.residual)]
        need(side_duals.keys() <= node.limits.keys(), "a side has no limit")
        node.surplus = dot(duals, b) + sum(q * node.limits[s] for s, q in side_duals.items())
        for unit, entry in node.live.items():
            a = [max(e, b[r]) if r in clipped else e for r, e in enumerate(self.column(node, unit))]
            reduced_cost = dot(duals, a)
            reduced_cost += sum(q * self.side(node, s).get(unit, 0) for s, q in side_duals.items())
            node.surplus += max(-reduced_cost, 0) * entry[0]
            entry[1] = max(reduced_cost, 0)
        node.live = {unit: entry for unit, entry in node.live.items() if entry[1] <= node.surplus}
        node.impossible |= node.surplus < 0

    def branch(self, node, copies=None):
        unit, copies = self.number(), copies or self.number()
        need(copies >= 1, "a branch of no copies")
        upper = deepcopy(node)
        if node.live.get(unit, [0])[0] < copies:
            upper.impossible = True
        else:
            column = self.column(node, unit)
            upper.residual = [b - copies * a for a, b in zip(column, node.residual, strict=True)]
            upper.surplus -= copies * node.live[unit][1]
            upper.live[unit][0] -= copies
            for side in upper.limits:
                upper.limits[side] -= copies * self.side(node, side).get(unit, 0)
            node.live[unit][0] = copies - 1
            if copies == 1:
                del node.live[unit]
        return [self.narrowed(upper), node]

    def empty(self, node):
        need(node.impossible or (not node.live and min(node.residual) < 0), "not empty")
        return []

    def split(self, node):
        side, limit = self.number(), self.signed()
        need(node.frame >= 0, "no frame")
        units, disjunctions = self.frames[node.frame]
        need(side // 2 <= len(disjunctions), "no such disjunction")
        if side // 2 == len(disjunctions):
            disjunctions.append({unit: self.signed() for unit in units})
        first = deepcopy(node)
        first.limits[side], node.limits[side ^ 1] = limit, -limit - 1
        return [first, node]

    def step(self, node, code):
        """The node's children once it has ended, and otherwise None."""
        rows = len(node.residual)
        if code == 0:
            return self.empty(node)
        if code in (8, 9):
            upper, lower = self.branch(node, 1)
            return [upper, lower] if code == 8 else [*self.empty(upper), lower]
        if code in (3, 6):
            return self.branch(node) if code == 3 else self.split(node)
        if code == 4:
            divisor, multipliers = self.number(), [self.number() for _ in range(rows)]
            need(divisor >= 1, "a cut divides by zero")
            node.cuts.append((divisor, multipliers))
            node.residual.append(dot(multipliers, node.residual) // divisor)
            node.scale.insert(rows, 0)
        elif code == 5:
            self.frames.append(([self.number() for _ in range(self.number())], []))
            node.frame, node.limits = len(self.frames) - 1, {}
        elif code == 7:
            node.scale = [self.number() for _ in range(rows + 1)]
        elif code < 3:
            self.price_node(node, [self.long_dual() for _ in range(rows)], {})
        else:
            mask = (code - 8) // 2
            bits = [bit for bit in range(mask.bit_length()) if mask >> bit & 1]
            given = {bit: self.number() << node.scale[min(bit, rows)] for bit in bits}
            sides = {bit - rows: dual for bit, dual in given.items() if bit >= rows}
            self.price_node(node, [given.get(row, 0) for row in range(rows)], sides)
        if code == 2 or (code > 8 and code % 2):
            need(node.impossible, "a leaf does not close")
            return []
        return None


class Row(NamedTuple):
    factors: dict
    limit: Fraction
    direction: Fraction = Fraction(0)

    def at(self, usage):
        return sum(factor * usage[entry] for entry, factor in self.factors.items())


class Peers(NamedTuple):
    where: tuple = ()
    without: int | None = None


class Answer(NamedTuple):
    status: str
    portfolio: dict | None = None
    t: Fraction | None = None
    bound: Fraction | None = None
    duals: list | None = None  # One for each entry of the usage.


def whole(value):
    return int(value, 16) if isinstance(value, str) else value


def portfolio_of(pairs):
    need(all(whole(copies) >= 1 for _, copies in pairs), "copies")
    return {unit: whole(copies) for unit, copies in pairs}


class Certificates:
    def __init__(self, path, usages, labels, steps, outputs, options):
        self.usages, self.labels, self.steps, self.outputs = usages, labels, steps, set(outputs)
        self.max_total, self.max_copies = options.get("max_total"), options.get("max_copies")
        if self.max_total and self.max_copies and self.max_copies >= self.max_total:
            self.max_copies = None
        self.replaced, self.records, self.taken = {}, {}, {}
        with open(path, "rb") as file:
            need(json.loads(file.readline())["version"] in (2, 3, 4), "not format 2 to 4")
            while line := file.readline():
                record = json.loads(line)
                if "replacements" in record:
                    self.take_replacements(record)
                else:
                    record["bytes"] = file.read(record.get("tree", 0))
                    self.records.setdefault(record["case"], []).append(record)

    def counts(self, units, of_scores):
        statuses, nodes = Counter(), 0
        for records in self.taken.values():
            own = [each for each in records if each["kind"] == "score" or not of_scores]
            limited = any(each["status"] == "limit" for each in own)
            statuses[own[-1]["status"] if of_scores else "limit" if limited else "optimal"] += 1
            nodes += sum(each.get("nodes", 0) for each in own)
        return {"units": units, "scored": len(self.taken), **statuses, "nodes": nodes}

    def members(self, peers):
        return [
            unit
            for unit, labels in enumerate(self.labels)
            if unit != peers.without and all(labels[name] == label for name, label in peers.where)
        ]

    def usage(self, portfolio):
        entries = range(len(self.steps))
        return [sum(n * self.usages[unit][e] for unit, n in portfolio.items()) for e in entries]

    def take_replacements(self, record):
        where = tuple(map(tuple, record["where"]))
        replaced = {unit: portfolio_of(pairs) for unit, pairs in record["replacements"]}
        kept = set(self.members(Peers(where))) - set(replaced)
        need(not (replaced and self.max_copies), "replacements under max_copies")
        for unit, portfolio in replaced.items():
            need(kept >= set(portfolio), "a replacement's units")
            pairs = list(zip(self.usage(portfolio), self.usages[unit], strict=True))
            need(all(a <= b for a, b in pairs[: None if self.max_total else -1]), "no replacement")
        self.replaced[where] = replaced

    def answer(self, case, kind, rows, peers, hull="frh", below=None):
        need(self.records.get(case), f"no record of {kind}")
        record = self.records[case].pop(0)
        need(record["kind"] == kind, f"{record['kind']} stands for {kind}")
        self.taken.setdefault(case, []).append(record)
        if hull == "frh" and self.max_total:
            rows = [*rows, Row({len(self.steps) - 1: 1}, Fraction(self.max_total))]
        rows = [self.in_steps(row) for row in sorted(rows, key=self.family)]
        units = self.members(peers)
        replaced = self.replaced.get(peers.where, {}) if hull in ("frh", "crs") else {}
        columns = {
            unit: [int(row.at(self.usages[unit])) for row in rows]
            for unit in units
            if unit not in replaced or peers.without in replaced[unit]
        }
        portfolio = t = None
        if "portfolio" in record:
            divisor = whole(record.get("divisor", 1)) if hull in ("crs", "vrs") else 1
            need(divisor >= 1, "divisor")
            portfolio = portfolio_of(record["portfolio"])
            portfolio = {unit: Fraction(copies, divisor) for unit, copies in portfolio.items()}
            need(set(portfolio) <= set(units), "not a peer")
            need(hull in ("frh", "crs") or sum(portfolio.values()) == 1, "not in the hull")
            most = self.max_copies if hull == "frh" else None
            need(not most or max(portfolio.values(), default=0) <= most, "too many copies")
            usage = self.usage(portfolio)
            need(all(row.direction or row.at(usage) <= row.limit for row in rows), "not feasible")
            t = max(
                ((r.at(usage) - r.limit) / r.direction for r in rows if r.direction), default=None
            )
            need(below is None or t < below, "t does not count")
        if hull in ("crs", "vrs"):
            return self.by_duals(record, rows, columns, portfolio, t, hull)
        return self.by_refuting(record, rows, columns, portfolio, t, hull, below)

    def family(self, row):
        named = set(row.factors)
        return 0 if not named & self.outputs else 1 if named <= self.outputs else 2

    def in_steps(self, row):
        step = step_of(factor * self.steps[entry] for entry, factor in row.factors.items())
        factors = {entry: factor / step for entry, factor in row.factors.items()}
        return Row(factors, row.limit / step, row.direction / step)

    def by_duals(self, record, rows, columns, portfolio, t, hull):
        if record["status"] == "limit":
            return Answer("limit")
        duals = [whole(dual) for dual in record["prices"]]
        u0 = whole(record.get("fee", 0)) if hull == "vrs" else 0
        need(min(duals) >= 0, "a negative dual")
        need(all(dot(duals, column) + u0 >= 0 for column in columns.values()), "a profit")
        scale = dot(duals, [row.direction for row in rows])
        worth = dot(duals, [row.limit for row in rows]) + u0
        if record["status"] == "infeasible":
            need(scale == 0 and worth < 0, "no ray")
            return Answer("infeasible")
        need(record["status"] == "optimal" and scale > 0 and t == -worth / scale, "a gap")
        entries = range(len(self.steps))
        spread = [dot(duals, [row.factors.get(e, 0) for row in rows]) / scale for e in entries]
        return Answer("optimal", portfolio, t, t, spread)

    def ceiling(self, rows):
        unscaled = [row for row in rows if not row.direction]
        need(all(self.family(row) < 2 for row in unscaled), "an unscaled mixed row")
        copies = max(sum(max(-floor(row.limit), 0) for row in unscaled if self.family(row)), 1)
        largest = [max(0, *entry) for entry in zip(*self.usages, strict=True)]
        reach = [
            (copies * row.at(largest) - row.limit) / row.direction for row in rows if row.direction
        ]
        return 1 + max(reach, default=0)

    def by_refuting(self, record, rows, columns, portfolio, t, hull, below):
        status, bound = record["status"], Fraction(record["bound"]) if "bound" in record else None
        need(t == (Fraction(record["t"]) if "t" in record else None), "t is not achieved")
        if status == "unbounded":
            need(portfolio is not None and t is None, "not unbounded")
            return Answer(status, portfolio)
        if status == "optimal":
            need(t is not None, "no portfolio")
            bound = t
        elif status == "infeasible":
            ceiling = self.ceiling(rows) if below is None else below
            need(bound is not None and bound >= ceiling, "below the ceiling")
        else:
            need((status, hull) == ("limit", "frh"), "no such status")
        if bound is not None:
            caps = [
                ceil(row.limit + bound * row.direction) - 1 if row.direction else floor(row.limit)
                for row in rows
            ]
            if hull == "fdh":
                for column in columns.values():
                    need(
                        any(a > cap for a, cap in zip(column, caps, strict=True)),
                        "a unit is better",
                    )
            else:
                inputs, outputs = ([self.family(row) for row in rows].count(n) for n in (0, 1))
                Tree(record["bytes"], columns, caps, inputs, outputs, self.max_copies)
        return Answer(status) if status == "infeasible" else Answer(status, portfolio, t, bound)
