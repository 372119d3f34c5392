"""Names the units, and tells the rows of a panel apart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import OptionChanges
from fdhcg.tables import limits
from fdhcg.tables.faults import Fault, Remedy
from fdhcg.tables.header.columns import Header, as_option
from fdhcg.tables.notation.kinds import holds_keys, holds_periods, is_name_title, is_word
from fdhcg.tables.notation.vocabulary import suggests
from fdhcg.tables.prepared_table.roles import Roles
from fdhcg.tables.sheet import RawRow, RawSheet, cell_at, column_of, labels_of, texts_of

_SAMPLE_ROWS = 1000


@dataclass(frozen=True, eq=False, repr=False)
class Naming:
    """A name for each row, joined from its cells in `columns`, or its number if there are none.

    A name is empty if any of its cells is. If a period is wanted, `subjects` has the names without
    it. `panel` has the columns of the units and of the periods, if the table seems to be a panel.
    """

    columns: list[int]
    names: list[str]
    subjects: list[str]
    panel: tuple[int, int] | None


def _joined(*parts: list[str]) -> list[str]:
    if len(parts) == 1:
        return parts[0]
    return ["-".join(cells) if all(cells) else "" for cells in zip(*parts, strict=True)]


def names_by(
    rows: Sequence[RawRow], columns: Sequence[int], positions: Iterable[int], roles: Roles
) -> list[str]:
    """Name rows by these columns, or if there are none by their `positions` in the long table."""
    if not columns:
        return [str(at + 1) for at in positions]
    labels = [at for at in roles.labels if at not in roles.ids or at == roles.period]
    return _joined(*((labels_of if at in labels else texts_of)(rows, at) for at in columns))


def _distinct(names: Sequence[str]) -> bool:
    return len(set(names) - {""}) == len(names) - names.count("")


def _is_too_long(name: str, row: RawRow, columns: Sequence[int]) -> bool:
    """Whether a name is past the limit. That holds for each cell, so a period may be added."""
    longest = max((len(str(cell_at(row, at))) for at in columns), default=0)
    return longest > limits.NAME_LENGTH or len(name) > 2 * limits.NAME_LENGTH


def equality(title: str, text: str) -> str:
    """Write the condition that a column has this text."""
    is_one_word = title.isidentifier() and title.lower() not in ("and", "or", "not", "in")
    column = title if is_one_word else "`" + title.replace("`", "``") + "`"
    value = text if text.isascii() and text.isdecimal() else "'" + text.replace("'", "''") + "'"
    return f"{column} == {value}"


def _serves(naming: Naming, kept: Sequence[int]) -> bool:
    """Whether each kept row has its own name and, in a panel, some unit comes back."""
    returns = not naming.subjects or not _distinct(naming.subjects)
    return returns and _distinct([naming.names[at] for at in kept])


class Namer:
    """Chooses the columns that name the units, among those that are no numbers or marked variables.

    `rows` are those that the options have left, and `positions` their places in the long table. A
    table that `is_second` shares --id with the first, but not the options that choose its rows.
    """

    def __init__(
        self,
        sheet: RawSheet,
        header: Header,
        roles: Roles,
        rows: Sequence[RawRow],
        positions: Sequence[int],
        *,
        is_second: bool = False,
    ) -> None:
        self._positions, self._is_second = positions, is_second
        self._sheet, self._header, self._roles, self._rows = sheet, header, roles, rows
        self._sample = {at: column_of(rows[:_SAMPLE_ROWS], at) for at in range(len(header.titles))}
        self._filled = [at for at, cells in self._sample.items() if cells.count("") < len(cells)]
        self._free = [
            at
            for at in self._filled
            if at not in roles.numbers and header.marks[at] is None and at not in roles.defined
        ]
        self._periods = [
            at for at in self._free if holds_periods(header.titles[at], self._sample[at])
        ]

    def _identifies(self, column: int) -> bool:
        cells = self._sample[column]
        return holds_keys(self._header.titles[column], cells) or is_word(cells[0])

    def name_units(self, kept: Sequence[int], *, by_number: bool) -> Naming:
        """Name every row: by its number, by --id, or by the column with the best claim.

        Another column may take over if the names repeat among the rows at the positions `kept`.
        """
        given = [] if by_number else [at for at in self._roles.ids if at != self._roles.period]
        if by_number or given:
            return self._named_by(given, by_number=by_number)
        claims = {at: self._claim(at) for at in self._free if at not in self._roles.labels}
        ranked = sorted((at for at in claims if claims[at]), key=lambda at: -claims[at])
        naming = self._named_by(ranked[:1])
        if ranked and not _serves(naming, kept) and self._may_yield(ranked[0], naming):
            others = (self._named_by([at]) for at in ranked[1:6])
            return next(
                (each for each in others if all(each.names) and _serves(each, kept)), naming
            )
        return naming

    def _may_yield(self, column: int, naming: Naming) -> bool:
        """Whether a column that fails as names may give way to another.

        It may if it classes the units or numbers the rows, but not if a name is merely mistyped.
        """
        cells, title = self._sample[column], self._header.titles[column]
        if naming.subjects and _distinct(naming.subjects):
            return True
        is_class = holds_keys(title, cells) and not is_name_title(title)
        return is_class or (title.casefold() != "dmu" and 4 * len(set(cells)) <= 3 * len(cells))

    def _named_by(self, columns: list[int], *, by_number: bool = False) -> Naming:
        """Name the rows by these columns, joining further ones where that ends repeats."""
        panel = self._panel(columns)
        if self._roles.period is not None:
            return self._with_period(columns or ([panel[0]] if panel and not by_number else []))
        if not columns:
            return Naming([], self._names([]), [], panel)
        names = self._names(columns)
        if not _distinct(names):
            for more in self._ways_to_tell_apart(columns, names, panel):
                if _distinct(longer := self._names(columns + more)):
                    return Naming(columns + more, longer, [], panel)
        return Naming(columns, names, [], panel)

    def without_periods(self, columns: Sequence[int]) -> list[int]:
        return [at for at in columns if at != self._roles.period and at not in self._periods]

    def ways_to_call(self, naming: Naming) -> list[list[int]]:
        """List the sets of columns whose joined cells may stand for a unit, or for one of its rows.

        The first is that of the names themselves. An empty set stands for the rows' numbers.
        """
        unit = self.without_periods(naming.columns)
        others = [unit, [at for at in unit if at not in self._roles.groups]]
        if not self._roles.ids:  # The other columns were joined only to tell the rows apart.
            others.append(unit[:1])
        others += ([*unit, period] for period in self._periods[:5] if unit)
        return [naming.columns, *filter(None, others)]

    def telling_apart(self) -> list[int]:
        """List the columns that say whose each row is and of which period, before rows combine.

        A column that no option names is listed only if it tells some further rows apart.
        """
        roles = self._roles
        columns = list(dict.fromkeys([*roles.keys, *roles.ids, *roles.labels]))
        named = sorted(filter(self._claim, self._free), key=lambda at: -self._claim(at))
        keys: Sequence[object] = list(
            zip(*(labels_of(self._rows, k) for k in columns), strict=True)
        )
        count = len(set(keys))
        for at in dict.fromkeys([*self._periods[:5], *named[:5]]):
            if at not in columns and count < len(keys):
                longer = list(zip(keys, labels_of(self._rows, at), strict=True))
                if (more := len(set(longer))) > count:
                    columns, keys, count = [*columns, at], longer, more
        return columns

    def panel_of(self, naming: Naming) -> tuple[int | None, int] | None:
        """Give the columns of the units, if known, and of the periods. None if this is no panel."""
        for at in [] if naming.panel else self._periods:
            if 4 <= 2 * len(set(self._sample[at])) <= len(self._sample[at]):
                return None, at
        return naming.panel

    def overlooked(self) -> list[int]:
        """List columns that could name the units, though nothing was sure enough to choose them."""
        for at in (
            each for each in self._free if each not in (*self._periods, *self._roles.labels)
        ):
            names = texts_of(self._rows, at)
            if not all(names) or not (all(map(is_word, self._sample[at])) or self._holds_codes(at)):
                continue
            if _distinct(names):
                return [] if names == list(map(str, range(1, len(names) + 1))) else [at]
            for period in self._periods[:5]:
                if all(joined := self._names([at, period])) and _distinct(joined):
                    return [at, period]
        return []

    def _holds_codes(self, column: int) -> bool:
        """Whether whole numbers are codes, by their title or by a pattern in the first column."""
        title, cells = self._header.titles[column], list(map(str, self._sample[column]))
        if not all(cell.isdecimal() and len(cell) < 30 for cell in cells):
            return False
        if suggests(title, "key") or holds_keys(title, cells):
            return True
        numbers = list(map(int, cells))
        regular = numbers == sorted(numbers) or (
            len(set(map(len, cells))) == 1 and len(cells[0]) > 3
        )
        variables = any(suggests(title, kind) for kind in ("input", "output", "doubtful"))
        return column == self._filled[0] and len(cells) > 2 and regular and not variables

    def _names(self, columns: Sequence[int]) -> list[str]:
        return names_by(self._rows, columns, self._positions, self._roles)

    def _claim(self, column: int) -> int:
        """Rate a column's claim to name the units, from 0 for none to 5 for the title `dmu`."""
        title, cells = self._header.titles[column], self._sample[column]
        leads = column < min(self._roles.variables)
        if title.casefold() == "dmu":
            return 5
        if is_name_title(title):
            return 4 if leads else 2
        distinct = len(set(cells)) == len(cells)
        if 2 * sum(map(is_word, cells)) > len(cells):
            return 3 if leads else int(distinct)
        # Numbers are names only where nothing suggests that they are an unused measure.
        marked = any(self._header.marks)
        return int(column == self._filled[0] and distinct and (not title or marked))

    def _panel(self, naming: Sequence[int]) -> tuple[int, int] | None:
        """Find a column whose names repeat, and one of periods that tells the repeats apart."""
        given = self._roles.period
        periods = self._periods if given is None else [given]
        if not periods:
            return None
        units = [at for at in naming if at not in periods] + [
            at
            for at in self._free
            if at not in periods
            and at not in self._roles.groups
            and (at < min(self._roles.variables) or self._identifies(at))
        ]
        for unit in list(dict.fromkeys(units))[:5]:
            names = texts_of(self._rows, unit)
            for period in [] if _distinct(names) else periods[:5]:
                if _distinct(_joined(names, texts_of(self._rows, period))):
                    return unit, period
        return None

    def _ways_to_tell_apart(
        self, columns: list[int], names: list[str], panel: tuple[int, int] | None
    ) -> Iterator[list[int]]:
        """Propose further columns to join to names that repeat, the likeliest first."""
        group = [at for at in self._roles.labels if at not in columns]
        if group:
            yield group
        periods = [at for at in self._periods[:5] if at not in columns + group]
        if self._roles.ids:
            yield from ([at, *group] for at in periods if self._is_second)
            return
        # A panel repeats most names, and the next column (a year, say) tells them apart.
        best = columns[0]
        if 2 * len(set(names)) <= len(names) and self._claim(best) < 5 and best + 1 in self._free:
            yield [best + 1]
        if panel and panel[0] == best:
            yield [panel[1]]
        if group:
            yield from ([at, *group] for at in periods)
        if len(periods) > 1:  # a year and a quarter, say
            yield periods + group
        # The names may be those of the periods, where these come first.
        if panel and panel[1] == best:
            yield [panel[0]]

    def _with_period(self, columns: list[int]) -> Naming:
        """Name each row by these columns and its period, and by its group if that is needed."""
        period = self._roles.period
        assert period is not None
        if not columns:
            raise FdhcgError(
                f"{self._sheet.label}: malmquist needs a column that names each unit in every "
                "period, since row numbers cannot. Add one, or name it with --id. The columns are "
                f"{self._header.listing()}."
            )
        periods, subjects = labels_of(self._rows, period), self._names(columns)
        groups = [at for at in self._roles.groups if at not in (period, *columns)]
        if groups and not _distinct(_joined(subjects, periods)):
            columns = [*columns, *groups]
            subjects = self._names(columns)
        return Naming(
            [*columns, period], _joined(subjects, periods), subjects, (columns[0], period)
        )

    def faults(self, naming: Naming, kept: Sequence[int]) -> Iterator[Fault]:
        """Find the names that are too long or repeat, among the rows at the positions `kept`."""
        names = [naming.names[at] for at in kept]
        if _distinct(names) and max(map(len, names), default=0) <= limits.NAME_LENGTH:
            return
        first: dict[str, RawRow] = {}
        advice, remedy = self._way_out(naming)
        for at, name in zip(kept, names, strict=True):
            row = self._rows[at]
            if _is_too_long(name, row, naming.columns):
                what = f"longer than {limits.NAME_LENGTH} characters, the limit"
                other = "" if self._roles.ids else ", or choose another with --id"
                yield Fault(row, what, None, name, f"Shorten the name{other}.")
            elif name and first.setdefault(name, row) is not row:
                earlier = self._sheet.place(first[name])
                if naming.subjects:
                    period = name[len(naming.subjects[at]) + 1 :]
                    what = f"in the period {period!r} twice: here and on {earlier}"
                    yield Fault(row, what, None, naming.subjects[at], advice, remedy)
                else:
                    yield Fault(
                        row,
                        f"a duplicate of the unit name on {earlier}",
                        None,
                        name,
                        advice,
                        remedy,
                    )

    def _way_out(self, naming: Naming) -> tuple[str, Remedy | None]:
        """Give the advice on repeated names, and a remedy if there is one to try."""
        advice = f"Give each unit {'one row in each period' if naming.subjects else 'its own name'}"
        advice += "." if self._roles.ids else ", or choose the columns of the names with --id."
        preparing = tuple(self._preparing_remedies(naming))
        if not (preparing or self._roles.keys or self._is_second):
            advice += " --where chooses among rows, and --average-by combines them."
        others = [
            at
            for at in self._free
            if at not in naming.columns and (at in self._periods or self._identifies(at))
        ]
        for at in others[:20]:
            names = self._names([*naming.columns, at])
            if all(names) and _distinct(names):
                ids = [each for each in (*naming.columns, at) if each != self._roles.period]
                lead_in = "This joins enough columns to tell the rows apart"
                changes = {"id": as_option(self._header, ids)}
                return advice, Remedy(lead_in, changes, others=preparing)
        if naming.subjects:
            return advice, next(iter(preparing), None)
        return advice, Remedy("Or number the units", {"number_rows": True}, others=preparing)

    def _preparing_remedies(self, naming: Naming) -> Iterator[Remedy]:
        """Propose to keep one period, to average the rows of a name, or to follow the units."""
        header, columns = self._header, naming.columns
        if self._roles.keys or not columns:
            return
        period = None
        if not naming.subjects:
            unused = (at for at in self._periods[:5] if at not in columns)
            period = next((at for at in unused if _distinct(self._names([*columns, at]))), None)
        if period is not None:
            name, last = header.names[period], labels_of(self._rows, period)[-1]
            yield Remedy("To score one period", {"where": (equality(name, last),)})
        keys = as_option(header, list(dict.fromkeys([*columns, *self._roles.labels])))
        # A single repeat is more likely a slip, which an average would hide.
        if period is not None or len(naming.names) - len(set(naming.names)) > 1:
            yield Remedy("To average the rows of each name", {"average_by": keys})
        if period is not None:
            (named,) = as_option(header, [period])
            changes: OptionChanges = {"id": as_option(header, columns), "period": named}
            yield Remedy("For the change over time, use malmquist", changes, "malmquist")
