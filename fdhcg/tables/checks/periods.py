"""Notices that a table holds several periods, and puts them in order."""

from itertools import pairwise

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.labels import in_order
from fdhcg.model.table import Panel
from fdhcg.model.wording import some
from fdhcg.tables.checks.units import Units
from fdhcg.tables.header.columns import as_option
from fdhcg.tables.notation.period_order import likely_order
from fdhcg.tables.prepared_table.unit_names import equality
from fdhcg.tables.sheet import RawSheet, labels_of


def find_panel(units: Units, columns: tuple[int | None, int] | None) -> Panel | None:
    """Describe a table that seems to be a panel, for advice on --group and malmquist.

    `columns` are those of its units, if known, and of its periods. Each is offered only if the
    advised command would accept it.
    """
    if columns is None or not all(periods := labels_of(units.rows, columns[1])):
        return None
    unit, (period,) = columns[0], as_option(units.header, columns[1:])
    followed = unit is not None and _can_follow(labels_of(units.rows, unit), periods)
    (named,) = as_option(units.header, [unit]) if unit is not None and followed else [None]
    return Panel(units.sheet.file, period, named, equality(period.name, periods[-1]))


def _can_follow(units: list[str], periods: list[str]) -> bool:
    """Whether malmquist could follow some unit from one period to the next."""
    labels = list(dict.fromkeys(periods))
    try:
        plain, likely = in_order(labels, "--period"), likely_order(labels)
    except FdhcgError:
        return False
    distinct = all(units) and len(set(zip(units, periods, strict=True))) == len(units)
    return distinct and _has_a_step(units, periods, likely.periods if likely.is_sure else plain)


def _has_a_step(units: list[str], periods: list[str], order: list[str]) -> bool:
    """Whether some unit appears in two periods that follow each other in this order."""
    following, rows = dict(pairwise(order)), set(zip(units, periods, strict=True))
    return any((unit, following.get(period)) in rows for unit, period in rows)


def order_periods(
    sheet: RawSheet, units: list[str], cells: list[str], feedback: Feedback
) -> tuple[str, ...]:
    """Give the periods in the order that their labels tell, or warn if that is not certain.

    `units` and `cells` give each row's unit and period. The result is empty where the plain order
    of `labels.in_order` is to be used.
    """
    labels = list(dict.fromkeys(cells))
    likely, plain = likely_order(labels), in_order(labels, "--period")
    if labels[1:] and not likely.is_sure:
        example = likely.periods if _has_a_step(units, cells, likely.periods) else plain
        feedback.warn(
            f"{sheet.label}: the order of the periods is not certain, and was taken to be "
            f"{some(plain, 12)}. A wrong order gives wrong indices. State it with --periods, as "
            f"in:\n  {feedback.rerun(sheet.file, {'periods': tuple(example)})}"
        )
    return tuple(likely.periods) if likely.is_sure and likely.periods != plain else ()
