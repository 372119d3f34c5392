"""Tells the story of one unit's search and prints it, for `explain`."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from fdhcg.analyses.measures.measure import Score
from fdhcg.cli.explain.notation import Notation, listing, number
from fdhcg.cli.explain.trace import Explanation
from fdhcg.model.wording import plural
from fdhcg.reports.display import are_numbered, spoken
from fdhcg.reports.terminal import print_prose
from fdhcg.search.production_sets.search import GeneratedSearch
from fdhcg.search.reference.cuts import Cut
from fdhcg.search.reference.history import (
    Branched,
    Closed,
    Disjunction,
    Entered,
    Event,
    Fixed,
    Found,
    Limit,
    Node,
    PricedOut,
    Reduced,
    Restarted,
    Solved,
    Split,
)

# A paragraph holds a node's depth in the tree, its title, and what happened there.
Paragraph = tuple[int, str, list[str]]

_DEEPEST_INDENT = 10
_CLOSED = "closed: these duals rule out a better portfolio"


class Narration:
    """Puts a search into words: an opening, a paragraph for each node, and a conclusion.

    As the paragraphs are read, `entries` counts how often each unit entered, and `cuts` counts the
    cuts.
    """

    def __init__(self, explanation: Explanation) -> None:
        self.study, self.explanation = explanation.study, explanation
        self.names, self.notation = self.study.peer_table.names, Notation(explanation)
        self.entries: Counter[str] = Counter()
        self.cuts = 0
        self._disjunctions: dict[Disjunction, str] = {}

    def opening(self) -> list[str]:
        table, explanation = self.study.table, self.explanation
        orientation, capped = (
            "input" if explanation.sense > 0 else "output",
            table.inputs + table.bads,
        )
        lines = [
            f"Unit {table.names[explanation.unit]}, {orientation} orientation. "
            f"Duals are u for {', '.join(capped)} and v for {', '.join(table.outputs)}. "
            "A unit enters where its revenue -ux + vy is above 0."
        ]
        if explanation.start:
            lines.append(
                f"The master starts with {listing([self.names[u] for u in explanation.start])}."
            )
        if explanation.dropped:
            lines.append(
                f"Left out beforehand as dominated: {plural(explanation.dropped, 'unit')}."
            )
        return lines

    def paragraphs(self) -> Iterator[Paragraph]:
        """Yield a paragraph for each node, each parent before its children."""
        tree = self.explanation.tree
        return self._observed(tree) if isinstance(tree, Node) else self._generated(tree)

    def conclusion(self) -> str:
        score, name = self.explanation.score, self.study.table.names[self.explanation.unit]
        if score.value is None:
            stopped = "A limit stopped the search before any portfolio was found"
            return f"{stopped if score.status == 'limit' else 'No portfolio can match'} {name}."
        peers = self._peers(score) or "doing nothing"
        share = f"{float(number(score.value * 100)):g}%"
        achieves = (
            f"makes at least its outputs with at most {share} of its inputs"
            if self.explanation.sense > 0
            else f"makes at least {share} of its outputs from no more than its inputs"
        )
        exact = f" = {score.value}" if score.value.denominator > 1 else ""
        verdict = f"{name} scores {number(score.value)}{exact}: {peers} {achieves}"
        if score.status == "limit":
            return f"So far {verdict}. A limit stopped the search, so a better portfolio may exist."
        if score.value == 1:
            verdict = f"{name} is efficient, with score 1: {peers} {achieves}"
        return f"{verdict}, and no combination of whole units does better."

    def _peers(self, score: Score) -> str:
        listed = score.listed(self.names)
        return spoken([listed], numbered=are_numbered([listed]))[0]

    def _observed(self, root: Node) -> Iterator[Paragraph]:
        """Yield the paragraphs of a search over observed units."""
        pending: list[tuple[int, str, Node, dict[int, int]]] = [(0, "root", root, {})]
        while pending:
            depth, title, node, taken = pending.pop()
            lines = [
                line
                for kind, events in groupby(node.events, type)
                for line in self._tell(kind, list(events), node)
            ]
            if node.events and isinstance(branch := node.events[-1], Branched):
                unit = branch.take.unit
                level = taken.get(unit, 0) + branch.take.copies
                name, more = self.names[unit], taken | {unit: level}
                pending.append((depth + 1, f"{name} <= {level - 1}", branch.down, taken))
                pending.append((depth + 1, f"{name} >= {level}", branch.up, more))
            elif node.events and isinstance(split := node.events[-1], Split):
                for child, limit in (
                    (split.second, split.limit.opposite),
                    (split.first, split.limit),
                ):
                    pending.append((depth + 1, self._limit(limit, taken), child, taken))
            elif not node.events or not isinstance(node.events[-1], Closed):
                lines.append("still open")
            yield depth, title, lines

    def _limit(self, limit: Limit, taken: dict[int, int]) -> str:
        side = limit.side
        level = limit.at_most + sum(side(unit) * copies for unit, copies in taken.items())
        name = self._disjunctions[side.disjunction]
        return f"{name} {'<=' if side.sign > 0 else '>='} {side.sign * level}"

    def _tell(self, kind: type, events: list[Event], node: Node) -> Iterator[str]:
        """Yield the lines for consecutive events of one kind at a node."""
        write = self.notation
        if kind is Entered:
            entered = [event for event in events if isinstance(event, Entered)]
            self.entries.update(self.names[event.unit] for event in entered)
            yield from (self._entering(event, node) for event in entered[:3])
            if entered[3:]:
                yield f"and so do {listing([self.names[event.unit] for event in entered[3:]])}"
            return
        for event in events:
            match event:
                case Solved(None, duals):
                    yield f"infeasible; Farkas ray {write.duals(duals)}"
                case Solved(Fraction() as value, duals, copies):
                    yield write.solution(value, duals, copies)
                case PricedOut(duals, reduced_costs):
                    gains = [
                        f"{self.names[u]} ({write.revenue(-reduced_costs[u], duals)})"
                        for u in reduced_costs
                    ]
                    yield f"priced out: {listing(gains)}"
                case Fixed(_, units):
                    listed = listing([self.names[unit] for unit in units])
                    yield f"too costly at the latest duals: {listed}"
                case Cut():
                    self.cuts += 1
                    yield f"cut {write.cut(event)}"
                case Found(portfolio, value):
                    peers = self._peers(Score("limit", portfolio=portfolio))
                    yield f"new best: {peers}, {write.score(value)}"
                case Restarted(nodes, incumbent):
                    yield (
                        f"after {plural(nodes, 'node')} the search starts again: with this many "
                        "copies, branching on one unit at a time is slow"
                    )
                    if incumbent:
                        peers = self._peers(Score("limit", portfolio=incumbent.portfolio))
                        yield f"best so far: {peers}, {write.score(incumbent.value)}"
                case Reduced(units):
                    yield (
                        f"lattice reduction over {plural(len(units), 'unit')} gives sums that take "
                        "few whole values here; w holds the duals of the limits on them"
                    )
                case Split(limit) if (
                    disjunction := limit.side.disjunction
                ) not in self._disjunctions:
                    name = self._disjunctions[disjunction] = f"Z{len(self._disjunctions) + 1}"
                    yield f"{name} = {write.disjunction(disjunction)} must be whole"
                case Closed(None):
                    yield "closed: no unit that fits can complete a better portfolio"
                case Closed(tuple() as duals):
                    shown = any(isinstance(e, Solved) and e.duals == duals for e in node.events)
                    yield _CLOSED if shown else f"closed by earlier duals: {write.duals(duals)}"

    def _entering(self, event: Entered, node: Node) -> str:
        name, gain = self.names[event.unit], self.notation.revenue(event.gain, event.duals)
        if node.sides:
            return f"{name} enters: -ux + vy - wZ = {gain} > 0"
        if cuts := [str(-entry) for entry in event.column[len(self.study.table.variables) :]]:
            return f"{name} enters: -ux + vy + wF = {gain} > 0, with F = {listing(cuts)}"
        return f"{name} enters: -ux + vy = {gain} > 0"

    def _generated(self, search: GeneratedSearch) -> Iterator[Paragraph]:
        """Yield the paragraphs of a search over production sets."""
        write = self.notation
        for visit in search.visits:
            t, lp = search.lp_bound(visit), visit.lp
            line = write.duals(lp.duals) if t is None else write.solution(t, lp.duals, lp.copies)
            title = write.count(visit.counts[-1]) if visit.counts else "root"
            yield len(visit.counts), title, [line] if visit.branch else [line, _CLOSED]


def print_explanation(narration: Narration, most_nodes: int) -> None:
    """Print the story with its first `most_nodes` nodes in full, and the rest summarised."""
    for line in narration.opening():
        print_prose(line)
    print()
    nodes = deepest = 0
    hidden_finds = []
    for depth, title, lines in narration.paragraphs():
        nodes, deepest = nodes + 1, max(deepest, depth)
        if nodes > most_nodes:
            hidden_finds += [
                f"node {nodes}: {line}" for line in lines if line.startswith("new best")
            ]
            continue
        indent = "  " * min(depth, _DEEPEST_INDENT)
        print_prose(
            f"[{nodes}] {title}" + (f" (depth {depth})" if depth > _DEEPEST_INDENT else ""),
            indent,
            indent,
            bold=True,
        )
        for line in lines:
            print_prose(
                line,
                indent + "    ",
                indent + "      ",
                fg="green" if line.startswith("new best") else None,
            )
    if nodes > most_nodes:
        print_prose(f"... and {plural(nodes - most_nodes, 'more node')} (see --max-nodes).")
        for line in hidden_finds[-5:]:
            print_prose(line, "    ", "      ")
    print()
    facts = [f"{plural(nodes, 'node')}, {deepest} deep"]
    if narration.cuts:
        facts.append(plural(narration.cuts, "cut"))
    if narration.entries:
        facts.append(
            "entered most often: " + ", ".join(name for name, _ in narration.entries.most_common(5))
        )
    if not isinstance(tree := narration.explanation.tree, Node):
        facts += (f"{kind}: {count:,}" for kind, count in tree.generator.work.items())
    print_prose("; ".join(facts) + ".")
    print_prose(narration.conclusion(), bold=True)
