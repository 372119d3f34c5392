"""Sorts the labels of periods and groups, and splits and joins lists of names."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from fdhcg.model.errors import FdhcgError
from fdhcg.model.patterns import deferred

# But 11.2019 is a month.
_NUMBER = deferred(r"(?![01]?\d\.(19|20)\d\d\Z)[+-]?\d{1,30}([.,]\d{1,30})?", re.ASCII)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MONTH = deferred(rf"({'|'.join(_MONTHS)})[a-z]*\.?", re.IGNORECASE)
_PART_OF_YEAR = deferred(r"([QHSTM])(\d\d?)\W*(\d\d|\d{4})", re.IGNORECASE | re.ASCII)
# Day first, then month first. A month's name has become its number, marked with m.
_DATES = (
    *("%Y %m %d", "%Y %m", "%m %Y", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y"),
    *("m%m", "m%m %Y", "m%m %y", "%Y m%m", "%d m%m %Y", "%d m%m %y", "m%m %d %Y"),
)


def in_order(labels: Collection[str], flag: str | None = None) -> list[str]:
    """Sort labels as numbers or dates if they all are such, and otherwise as text.

    Where the order matters, pass the option's `flag`: labels that could be read in two orders are
    then refused. A report that states no --periods is in this order, so it must never change.
    """
    return numeric_order(labels, flag) or sorted(labels, key=_natural)


def numeric_order(labels: Collection[str], flag: str | None = None) -> list[str] | None:
    """Sort labels that are all numbers, all parts of years or all dates. Otherwise give None.

    With `flag`, two spellings of one period are refused, and so are labels with two possible
    orders.
    """
    naturally = sorted(labels, key=_natural)
    readings: list[Callable[[str], Any]] = [_number, _part_of_year]
    readings += (partial(_date, form=form) for form in _DATES)
    orders = []
    for read in readings:
        try:
            keys = {label: read(label) for label in naturally}
        except ValueError:
            continue
        orders.append(sorted(naturally, key=keys.__getitem__))
        if flag and len(set(keys.values())) < len(keys):
            counts = Counter(keys.values())
            same = [label for label, key in keys.items() if counts[key] > 1]
            raise FdhcgError(f"{flag}: {same[0]!r} is also spelt another way. Use one spelling.")
        if read is _number and not all("." in label for label in labels):  # as in 2020.9, 2020.12
            break
    if flag and any(order != orders[0] for order in orders):
        raise FdhcgError(
            f"{flag}: periods such as {orders[0][0]!r} can be read in two ways, such as with the "
            "day or the month first, and these sort differently. Write dates as 2024-03-31, "
            "or list them in order with --periods."
        )
    return orders[0] if orders else None


def _natural(label: str) -> tuple[list[Any], str]:
    """Give a key that sorts 2019Q4 before 2020Q1, and 'wave 9' before 'wave 10'."""
    parts = re.split(r"([0-9]{1,30})", label.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], label


def _number(label: str) -> Decimal:
    if not _NUMBER.fullmatch(label):
        raise ValueError(label)
    return Decimal(label.replace(",", "."))


def _part_of_year(label: str) -> tuple[int, int]:
    if not (found := _PART_OF_YEAR.fullmatch(label)):
        raise ValueError(label)
    return int(found[3]), int(found[2])


def _date(label: str, form: str) -> datetime:
    numbered = _MONTH.sub(lambda month: f" m{_MONTHS.index(month[1].lower()) + 1} ", label)
    return datetime.strptime(" ".join(re.split(r"[\s/.,-]+", numbered)).strip(), form)


def split_names(text: str, delimiter: str = ",") -> list[str]:
    """Split a list of names. A name that holds the delimiter is in double quotes."""
    cells = csv.reader([" ".join(text.splitlines())], delimiter=delimiter, skipinitialspace=True)
    return [name.strip() for name in next(cells, []) if name.strip()]


def join_names(names: Sequence[str], delimiter: str = ",") -> str:
    """Join names into a list that `split_names` reads, quoting those that need it."""

    def quoted(name: str) -> str:
        return '"' + name.replace('"', '""') + '"' if delimiter[0] in name or '"' in name else name

    return delimiter.join(map(quoted, names))
