"""Prints a unit's tree, in full or summarised."""

from fdhcg.cli.explain.narration import Narration
from fdhcg.model.wording import plural
from fdhcg.reports.terminal import print_prose
from fdhcg.search.reference.history import Node

_DEEPEST_INDENT = 10


def print_explanation(narration: Narration, most_nodes: int) -> None:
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
