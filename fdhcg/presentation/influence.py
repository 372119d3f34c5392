"""The most influential peers, as a table."""

from collections.abc import Sequence
from typing import cast

from fdhcg.analyses.influence import Influence, Use
from fdhcg.model.drawing import Drawing, Passage
from fdhcg.model.findings import Section, Sheet
from fdhcg.model.presentation import Summary, View
from fdhcg.model.wording import plural
from fdhcg.presentation.averages import leaves_out
from fdhcg.presentation.presenter import Presenter


class InfluencePresenter(Presenter[Influence, list[Use]]):
    def summarise(self, found: Sequence[list[Use]], section: Section) -> Summary:
        title = "The most influential peers, and how their users' scores move without them"
        names = "peer", "used_by", "changed", "infeasible", "mean_shift", "max_shift"
        peers, _ = section.sheets
        shown = [peers[name] for name in names]
        if "limit" in peers["status"].cells:
            shown.append(peers["status"])
        uses = [use for each in found for use in each]
        left_out = {"with no score without the peer": sum(use.shift is None for use in uses)}
        sentences = leaves_out("The table of shifts", "user", left_out)
        if any(use.shift for use in uses) and "limit" not in peers["status"].cells:
            peer, changed = peers["peer"].cells[0], cast(int, peers["changed"].cells[0])
            effect = f"without it, {plural(changed, 'score')} would change"
            sentences.insert(0, f"{peer} is the most influential peer: {effect}.")
        return Summary((), [View(title, shown, topic="the influential peers")], sentences)

    def draw(self, found: Sequence[list[Use]], main: Sheet) -> Drawing:
        text = "To find influential peers, each unit was scored again without each of its peers."
        return Drawing(method=[Passage(text)])
