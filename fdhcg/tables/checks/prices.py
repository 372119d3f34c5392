"""Warns of a number in --prices that was taken as a price, but may be meant as a column."""

from collections.abc import Iterator

from fdhcg.model.option_numbers import COLUMN_PREFIX
from fdhcg.model.read_options import Wanted
from fdhcg.tables.checks.cautions import Units
from fdhcg.tables.notation.kinds import is_amount
from fdhcg.tables.sheet import column_of

_ROWS_LOOKED_AT = 50


def prices_like_columns(units: Units, wanted: Wanted) -> Iterator[str]:
    """A number is in doubt if it is the title of a spare column of numbers.

    So is the position of such a column, if other options name columns by their positions.
    """
    header, roles, options = units.header, units.roles, units.options
    named = *options.inputs, *options.outputs, *(name for name, _ in wanted.constant_prices)
    by_position = any(name[:1].isdecimal() and header.find(name) is None for name in named)
    taken = {*roles.variables, *roles.labels, *units.name_columns}
    for name, price in wanted.constant_prices:
        if not (price.isdecimal() and (by_position or header.find(price) is not None)):
            continue
        for column in set(header.select(price)) - taken:
            if any(map(is_amount, column_of(units.rows[:_ROWS_LOOKED_AT], column))):
                yield (
                    f"--prices {name}={price} was taken as a price of {price} for every unit. If "
                    f"you meant column {price}, write {name}={COLUMN_PREFIX}{price}. If not, "
                    f"write {price}.0 to say so."
                )
