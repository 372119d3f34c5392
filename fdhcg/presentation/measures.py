"""The words for each measure: how to read it, its method, and what a unit could gain."""

from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple

from fdhcg.analyses import literature
from fdhcg.analyses.measures.directional import Directional, FixedDirection
from fdhcg.analyses.measures.measure import Measure, Score
from fdhcg.analyses.measures.priced import Priced
from fdhcg.analyses.measures.slacks_based import SlacksBased
from fdhcg.model.drawing import Passage
from fdhcg.model.figures import Figure, percent, significant
from fdhcg.model.wording import listed, some


class Wording(NamedTuple):
    reading: str
    method: Passage
    # What copies of the best "could" do, given a distance from efficiency and "its" or "their".
    gain: Callable[[Figure, str], str]
    distance: Callable[[Figure], str] = percent


def wording_of(measure: Measure) -> Wording:
    if isinstance(measure, Directional):
        wording = _directional(measure)
    elif isinstance(measure, Priced):
        wording = _priced(measure)
    else:
        wording = _slacks_based(measure) if isinstance(measure, SlacksBased) else _radial(measure)
    if measure.study.variables.rays:
        wording = _with_weights(wording)
    if measure.study.variables.negative and measure.orientation != "input":
        loss = "A loss counts by its size, so to make 25% more is to lose 25% less."
        wording = wording._replace(reading=f"{wording.reading} {loss}")
    model, reading = measure.study.model, wording.reading
    if not (held := list(dict.fromkeys(model.fixed + model.ratio))):
        return wording
    reading += " A fixed column only has to be matched." if model.fixed else ""
    reading += " A ratio has to be matched by each peer." if model.ratio else ""
    return wording._replace(
        reading=reading,
        gain=lambda distance, whose: f"{wording.gain(distance, whose)} ({listed(held)} aside)",
    )


def _with_weights(wording: Wording) -> Wording:
    return wording._replace(
        reading=f"{wording.reading} Columns with a range of weights are compared by their worth, "
        "at every allowed set of weights, so a portfolio may do worse in one of them.",
        gain=lambda distance, whose: f"{wording.gain(distance, whose)} at the allowed weights",
    )


def _radial(measure: Measure) -> Wording:
    side = measure.orientation
    method = Passage(
        f"Efficiency was measured radially in {side} orientation (Farrell, 1957), as the "
        f"{'least' if side == 'input' else 'greatest'} factor by which the {side}s can be "
        "multiplied while some portfolio still does at least as well.",
        [literature.FARRELL],
    )
    if side == "input":
        return Wording(
            "A score of 0.8 means that some portfolio makes at least the unit's outputs with at "
            "most 80% of each input.",
            method,
            lambda share, whose: f"make {whose} outputs with {percent(share)} less input",
        )
    return Wording(
        "A score of 1.25 means that some portfolio makes at least 25% more of each output "
        "from the unit's inputs. Its efficiency is 1/1.25.",
        method,
        lambda share, whose: f"make {percent(share)} more output from {whose} inputs",
    )


def _directional(measure: Directional) -> Wording:
    def method(direction: str) -> Passage:
        return Passage(
            "Inefficiency was measured by the directional distance function (Chambers, Chung and "
            f"Färe, 1996) along {direction}: the longest step of improvement that some portfolio "
            "matches.",
            [literature.CHAMBERS_CHUNG_FARE],
        )

    if isinstance(measure, FixedDirection):
        return Wording(
            "A score of 3 means that some portfolio improves on the unit by at least three steps "
            "along the direction, and is no worse in any other column. 0 is efficient.",
            method(f"the direction ({measure.named})"),
            lambda steps, _: f"do better by {significant(steps, 6)} times ({measure.named})",
            lambda steps: f"{significant(steps, 6)} times",
        )
    side, bads = measure.orientation, bool(measure.study.table.bads)
    falling = {"input": side != "output", "bad output": bads and side != "input"}
    less = " and ".join(name for name, falls in falling.items() if falls)

    def change(share: str, each: str = "") -> str:
        made = "the same outputs" if side == "input" else f"{share} more {each}output"
        used = f" with {share} less {each}{less}" if less else ""
        return f"{made}{used}{' from the same inputs' if side == 'output' else ''}"

    return Wording(
        f"A score of 0.2 means that some portfolio makes {change('at least 20%', 'of each ')}. Its "
        f"efficiency is {'0.8' if side == 'input' else '1/1.2'}, and 0 is efficient.",
        method(f"each unit's own {measure.side}"),
        lambda share, _: f"make {change(percent(share))}",
    )


def _priced(measure: Priced) -> Wording:
    def method(best: str) -> Passage:
        priced = ", ".join(
            f"{name} at the price in column {price}"
            if isinstance(price, str)
            else f"{name} at {price}"
            for name, price in measure.prices.items()
        )
        return Passage(
            f"We measured {measure.symbol} efficiency (after Farrell, 1957) as the {best}, over "
            f"the unit's own {measure.symbol}, with {priced}.",
            [literature.FARRELL],
        )

    if measure.symbol == "cost":
        return Wording(
            "A score of 0.8 means that some portfolio makes the unit's outputs at 80% of its cost, "
            "with whatever mix of inputs.",
            method("least cost at which a portfolio makes the unit's outputs"),
            lambda share, whose: f"make {whose} outputs at {percent(share)} less cost",
        )
    return Wording(
        "A score of 1.25 means that some portfolio earns 25% more from the unit's inputs, "
        "with whatever mix of outputs. Its efficiency is 1/1.25.",
        method("greatest revenue that a portfolio earns from the unit's inputs"),
        lambda share, whose: f"earn {percent(share)} more from {whose} inputs",
    )


def _slacks_based(measure: SlacksBased) -> Wording:
    return Wording(
        "A score of 1 means that no portfolio is as good as the unit in every column and better in "
        "one that counts. The larger the slacks that some portfolio leaves, the lower the score.",
        Passage(
            f"Efficiency was the slacks-based measure of the {measure.side} (Tone, 2001), over "
            "the portfolios that are at least as good as the unit in every respect. Amounts of "
            "zero were left out of its means.",
            [literature.TONE],
        ),
        lambda share, whose: (
            f"leave slack in {whose} {measure.side} that lowers the score by {percent(share)}"
        ),
    )


def measure_warnings(measure: Measure, units: Iterable[int]) -> Iterator[str]:
    """Name those of the units whose score overlooks an output."""
    table = measure.study.table
    places = [
        f"{table.names[unit]!r} has 0 in {listed([repr(table.variables[at]) for at in outputs])}"
        for unit in units
        if (outputs := measure.overlooked(unit))
    ]
    if places:
        yield (
            f"{some(places)}. This measure leaves out an output of which a unit has 0, so the unit "
            "loses nothing by that, and may score better than one that makes some. If 0 stands for "
            "a missing figure, delete the row."
        )


def verdict_of(measure: Measure, score: Score) -> Literal["efficient", "inefficient", "open"]:
    """What is proven. A unit that no portfolio matches lies beyond the frontier."""
    if score.value is not None and measure.is_inefficient(score.value):
        return "inefficient"
    if score.status == "infeasible":
        return "efficient"
    unbeaten = score.bound is not None and not measure.is_inefficient(score.bound)
    return "efficient" if unbeaten else "open"
