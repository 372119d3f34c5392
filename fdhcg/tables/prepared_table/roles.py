"""Settles what each column is for."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.labels import split_names
from fdhcg.model.read_options import PERIOD, ReadOptions, Wanted
from fdhcg.model.table import Table
from fdhcg.tables import limits
from fdhcg.tables.header.columns import Header, columns_named, names_of, refuse_repeated_title
from fdhcg.tables.notation.kinds import DATE_IN_TITLE, holds_periods, holds_text, is_name_title
from fdhcg.tables.notation.marks import Role
from fdhcg.tables.sheet import RawSheet, column_of

_SAMPLE_ROWS = 1000
_IF_STACKED = (
    "\nIf all units of one period come after those of another, as for DEAP, add --layout stacked "
    "--units-per-period N, where N is the number of units."
)


@dataclass(frozen=True, eq=False, repr=False)
class Roles:
    """The columns of each role, counted from 0. `ids` are those that --id names."""

    inputs: list[int]
    bads: list[int]
    outputs: list[int]
    ids: list[int]
    groups: list[int]
    period: int | None
    figures: list[tuple[str, int]]  # with the flag that asks for each
    keys: list[int] = field(default_factory=list)  # of --average-by or --sum-by
    copied: list[int] = field(default_factory=list)  # of --keep
    tested: list[int] = field(default_factory=list)  # of --where and --peers-where
    # Each column of --define, with the file's columns from which it is worked out.
    defined: dict[int, list[int]] = field(default_factory=dict)

    @property
    def variables(self) -> list[int]:
        """The inputs, the bad outputs and the outputs, in the order of a Table's rows."""
        return self.inputs + self.bads + self.outputs

    @property
    def numbers(self) -> list[int]:
        """The columns that are read as numbers: the variables, and figures such as prices."""
        return list(dict.fromkeys(self.variables + [column for _, column in self.figures]))

    @property
    def labels(self) -> list[int]:
        """The columns of groups and of the period."""
        return list(dict.fromkeys(at for at in (*self.groups, self.period) if at is not None))

    @property
    def used(self) -> list[int]:
        """Every column that has a role."""
        return self.numbers + self.ids + self.labels

    @property
    def consulted(self) -> list[int]:
        """The file's columns that the options which prepare the table read."""
        return self.in_file([*self.defined, *self.tested, *self.keys, *self.copied])

    def in_file(self, columns: Iterable[int]) -> list[int]:
        """List these columns, with each defined one replaced by those that it comes from."""
        return list(dict.fromkeys(each for at in columns for each in self.defined.get(at, [at])))


def assign_roles(sheet: RawSheet, header: Header, options: ReadOptions, wanted: Wanted) -> Roles:
    """Give the columns their roles, by the options first and then by the header's marks.

    The inputs or the outputs are left empty if nothing says which they are.
    """
    if wanted.assumes_period and not header.select(PERIOD):
        hint = _IF_STACKED if _may_be_stacked(sheet, header) else ""
        raise FdhcgError(
            f"{sheet.label}: malmquist needs --period COLUMN, which holds each row's period. The "
            f"columns are {header.listing()}.{hint}"
        )
    flags = {
        flag: [at for name in names for at in columns_named(sheet, header, name, flag)]
        for flag, names in (
            ("--inputs", options.inputs),
            ("--bad", options.bad),
            ("--outputs", options.outputs),
            ("--id", options.id),
        )
    }
    flagged = Counter(at for columns in flags.values() for at in columns)
    for column, count in flagged.items():
        if count > 1:
            naming = " and ".join(flag for flag, columns in flags.items() if column in columns)
            raise FdhcgError(
                f"{sheet.label}: column {header.titles[column] or header.names[column]!r} is "
                f"named twice, by {naming}. Give each column one role."
            )

    def marked(role: Role) -> list[int]:
        columns = [at for at in header.marked(role) if at not in flagged]
        for column in columns:
            refuse_repeated_title(sheet, header, column)
        return columns

    combining = "--sum-by" if options.sum_by else "--average-by"
    roles = Roles(
        inputs=flags["--inputs"] or marked("input"),
        # --outputs replaces all that the header says about outputs, the bad ones included.
        bads=flags["--bad"] or ([] if options.outputs else marked("bad")),
        outputs=flags["--outputs"] or marked("output"),
        ids=flags["--id"],
        groups=[] if wanted.group is None else _group_columns(sheet, header, wanted.group),
        period=None if wanted.period is None else _one(sheet, header, wanted.period, "--period"),
        figures=[(flag, _one(sheet, header, name, flag)) for flag, name in wanted.figures],
        keys=_each_once(sheet, header, options.sum_by or options.average_by, combining),
        copied=_each_once(sheet, header, options.keep, "--keep"),
    )
    for at in set(roles.keys).intersection(roles.numbers).difference(roles.variables):
        raise FdhcgError(
            f"{sheet.label}: {combining} names {header.names[at]!r}, which is read as numbers. "
            "Give each column one role."
        )
    labels = [("--group", at) for at in roles.groups] + [(combining, at) for at in roles.keys]
    for flag, label in (*labels, ("--period", roles.period)):
        if label is not None and label in roles.variables:
            raise FdhcgError(
                f"{sheet.label}: {flag} names {header.names[label]!r}, which is an input or an "
                "output. Give each column one role."
            )
    if len(roles.variables) > limits.VARIABLES:
        how = "fewer" if options.inputs or options.outputs else "some with --inputs and --outputs"
        raise FdhcgError(
            f"{sheet.label}: {len(roles.variables)} inputs and outputs; the limit is "
            f"{limits.VARIABLES}. Choose {how}."
        )
    return roles


def _may_be_stacked(sheet: RawSheet, header: Header) -> bool:
    """Whether a table has no periods, and no names that would show whether its units come round."""
    rows = sheet.rows[header.at + 1 :][:_SAMPLE_ROWS]
    columns = ((title, column_of(rows, at)) for at, title in enumerate(header.titles))
    return not any(
        holds_periods(title, cells)
        or DATE_IN_TITLE.search(title)
        or is_name_title(title)
        or holds_text(cells)
        for title, cells in columns
    )


def resolve_spellings(
    sheet: RawSheet, header: Header, roles: Roles, wanted: Wanted
) -> dict[str, tuple[str, ...]]:
    """Give the names of the columns that each spelling in `wanted` stands for."""
    others = (wanted.period, *(name for _, name in wanted.figures))
    columns = {name: header.select(name) for name in others if name is not None}
    if wanted.group is not None:
        columns[wanted.group] = roles.groups
        for name in split_names(wanted.group) if roles.groups[1:] else ():
            columns[name] = header.select(name)
    for flag, name in wanted.variables:
        columns[name] = columns_named(sheet, header, name, flag)
        for column in columns[name]:
            if column not in roles.variables:
                variables = [header.names[at] for at in roles.variables]
                raise FdhcgError(
                    f"{sheet.label}: {flag}: no input or output is named {header.names[column]!r}. "
                    f"They are {', '.join(map(repr, variables))}."
                )
    return {name: names_of(header, found) for name, found in columns.items()}


def _one(sheet: RawSheet, header: Header, name: str, flag: str) -> int:
    column, *others = columns_named(sheet, header, name, flag)
    if others:
        raise FdhcgError(f"{sheet.label}: {flag} takes one column, and {name!r} is a range.")
    return column


def _group_columns(sheet: RawSheet, header: Header, text: str) -> list[int]:
    """List the columns of --group, whose text is one title or else a list of several."""
    names = [text] if header.select(text) else split_names(text) or [text]
    return _each_once(sheet, header, names, "--group")


def _each_once(sheet: RawSheet, header: Header, names: Iterable[str], flag: str) -> list[int]:
    return list(dict.fromkeys(at for n in names for at in columns_named(sheet, header, n, flag)))


def match_columns(sheet: RawSheet, header: Header, like: Table, feedback: Feedback) -> None:
    """Refuse a second table that lacks a variable of the first, and warn of marks that differ."""
    for names, role in ((like.inputs, "input"), (like.bads, "bad"), (like.outputs, "output")):
        for name in names:
            if len(columns := header.select(name)) != 1:
                raise FdhcgError(
                    f"{sheet.label}: there is no column {name!r}. Columns are matched by name, so "
                    f"it needs {', '.join(like.variables)}; it has {', '.join(header.titles)}."
                )
            title, marked = header.titles[columns[0]], header.roles[columns[0]]
            overruled_in_both = marked == like.marked_roles.get(name)
            if (
                marked not in (None, role)
                and title != header.names[columns[0]]
                and not overruled_in_both
            ):
                used = "a bad output" if role == "bad" else f"an {role}"
                feedback.warn(
                    f"{sheet.label}: {title!r} is used as {used}, as in the first table. If its "
                    "mark is right, correct the first table or the options."
                )


def wanted_by_name(wanted: Wanted, like: Table) -> Wanted:
    """Spell the wanted columns of a second table by name, as positions are those of the first."""
    return Wanted(
        group=wanted.group and like.spelt(wanted.group),
        period=wanted.period and like.resolve([wanted.period])[0],
        copies_name_parts=wanted.copies_name_parts,
        figures=tuple((flag, like.resolve([name])[0]) for flag, name in wanted.figures),
    )
