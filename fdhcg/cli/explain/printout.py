"""Prints a unit's tree, in full or summarised."""

import textwrap

from fdhcg.cli.explain.narration import Narration
from fdhcg.model.wording import plural
from fdhcg.reports.terminal import make_console, plain
from fdhcg.search.reference.history import Node

_DEEPEST_INDENT = 10


def print_explanation(narration: Narration, most_nodes: int) -> None:
    console = make_console()

    def write(text: str, first: str = "", rest: str = "", style: str = "") -> None:
        for line in textwrap.wrap(
            plain(text).plain,
            console.width,
            initial_indent=first,
            subsequent_indent=rest,
            break_on_hyphens=False,
        ):
            console.print(plain(line, style), soft_wrap=True)

    for line in narration.opening():
        write(line)
    console.print()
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
        write(
            f"[{nodes}] {title}" + (f" (depth {depth})" if depth > _DEEPEST_INDENT else ""),
            indent,
            indent,
            "bold",
        )
        for line in lines:
            write(
                line,
                indent + "    ",
                indent + "      ",
                "green" if line.startswith("new best") else "",
            )
    if nodes > most_nodes:
        write(f"... and {plural(nodes - most_nodes, 'more node')} (see --max-nodes).")
        for line in hidden_finds[-5:]:
            write(line, "    ", "      ")
    console.print()
    facts = [f"{plural(nodes, 'node')}, {deepest} deep"]
    if narration.cuts:
        facts.append(plural(narration.cuts, "cut"))
    if narration.entries:
        facts.append(
            "entered most often: " + ", ".join(name for name, _ in narration.entries.most_common(5))
        )
    if not isinstance(tree := narration.explanation.tree, Node):
        facts += (f"{kind}: {count:,}" for kind, count in tree.generator.work.items())
    write("; ".join(facts) + ".")
    write(narration.conclusion(), style="bold")
