"""How a table is to be read."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

from fdhcg.model.declared import Names, Options, declares, option
from fdhcg.model.errors import FdhcgError

DecimalMark = Literal["point", "comma"]
PanelLayout = Literal[
    "long",
    "wide",
    "sheet-per-period",
    "sheet-per-measure",
    "file-per-period",
    "file-per-measure",
    "stacked",
    "transposed",
]
PERIOD = "period"  # the column that the layout of a panel gives the long table

# The options that say what a column is for. A second table takes its roles from the first.
ROLES = "inputs", "outputs", "bad"
# The options that prepare the table, in the order in which they apply.
PREPARING = "define", "where", "exclude", "average_by", "sum_by", "peers_where", "keep"


def joins_files(layout: str | None) -> bool:
    """Whether this layout makes one table of several files, which are otherwise a batch."""
    return layout in ("file-per-period", "file-per-measure")


@declares
class ReadOptions(Options):
    """The options that say where a table's cells are, how they are spelt, and their roles."""

    inputs: Names = option((), "Input columns, by title or position (2-4,7), if not marked.")
    outputs: Names = option((), "Output columns, likewise.")
    bad: Names = option((), "Undesirable outputs, likewise.")
    id: Names = option((), "The column, or columns, that name the units.")
    number_rows: bool = option(False, "Name the units by row number.")
    no_header: bool = option(False, "The first row is data; columns are named 1, 2, 3...")
    layout: PanelLayout = option(
        "long", f"One of {', '.join(get_args(PanelLayout))}. Default: long.", "LAYOUT"
    )
    units_per_period: int | None = option(None, "The rows in each period, if stacked.", "N")
    header_row: int | None = option(None, "The line of the titles. Default: detected.", "N")
    sheet: str | None = option(
        None, "The sheet, or the table of an R file, by name or number.", "NAME"
    )
    delimiter: str | None = option(None, "What parts the cells. Default: detected.", "CHAR")
    decimal: DecimalMark | None = option(None, "The decimal mark. Default: detected.")
    encoding: str | None = option(None, "The text encoding. Default: detected.", "NAME")
    digits: int | None = option(None, "Round every cell to N significant digits.", "N")
    allow_negative: bool = option(False, "Outputs may be negative, as a profit may.")
    drop_incomplete: bool = option(False, "Leave out, and list, rows with bad cells.")
    define: Names = option(
        (), "Add a column, as in totex=opex+capex. Repeatable.", "NAME=FORMULA", repeated=True
    )
    where: Names = option(
        (), "Keep only the rows that meet this. Repeatable.", "CONDITION", repeated=True
    )
    exclude: Names = option(
        (), "Leave out this unit, in every period. Repeatable.", "NAME", repeated=True
    )
    average_by: Names = option((), "Average the rows that share these columns into one unit.")
    sum_by: Names = option((), "Add up the rows that share these columns into one unit.")
    peers_where: str | None = option(
        None, "Score every row, but let only those that meet this be peers.", "CONDITION"
    )
    keep: Names = option((), "Copy these columns to the end of the main CSV file.")

    @property
    def leaves_rows_out(self) -> bool:
        """Whether any option is given that may leave out a row."""
        return bool(self.where or self.exclude or self.drop_incomplete)

    @property
    def prepares(self) -> bool:
        """Whether any of the options that prepare the table is given."""
        return not self.given.keys().isdisjoint(PREPARING)

    def for_reference(self, sheet: str | None) -> "ReadOptions":
        """The options that read a reference table. Of those that prepare one, it gets --define."""
        unset = ReadOptions().values
        others = {name: unset[name] for name in PREPARING if name != "define"}
        return replace(self, sheet=sheet, **others)

    def __post_init__(self) -> None:
        for flag, value in (
            ("--header-row", self.header_row),
            ("--digits", self.digits),
            ("--units-per-period", self.units_per_period),
        ):
            if value is not None and value < 1:
                raise FdhcgError(f"{flag} is {value}, but must be 1 or more.")
        if self.no_header and self.header_row is not None:
            raise FdhcgError("--no-header does not go with --header-row. Give one of them.")
        if self.units_per_period is not None and self.layout != "stacked":
            raise FdhcgError("--units-per-period goes only with --layout stacked.")
        if self.no_header and self.layout in ("wide", "sheet-per-measure", "file-per-measure"):
            raise FdhcgError(
                f"--layout {self.layout} finds the periods in the header, so not with --no-header."
            )
        if self.sheet is not None and self.layout.startswith("sheet"):
            raise FdhcgError(f"--layout {self.layout} reads every sheet, so not with --sheet.")


@dataclass(frozen=True, repr=False)
class Wanted:
    """What a study needs from a table besides its inputs and outputs.

    Columns are given as the user spelt them. `Table.resolve` gives their names in the table.
    """

    group: str | None = None  # text; joined to the units' names if they would repeat without it
    period: str | None = None  # text; always joined to the units' names
    hull: str = "frh"  # for the warning on ratio columns, whose harm depends on it
    assumes_period: bool = False  # the period is the default column, since no --period was given
    has_order: bool = False  # whether the periods' order was given
    copies_name_parts: bool = True  # whether the columns that a name joins also stand apart
    figures: tuple[tuple[str, str], ...] = ()  # (flag, column) of numbers that are no variable
    variables: tuple[tuple[str, str], ...] = ()  # (flag, column) that must be one of the variables
    covariates: Names = ()  # The columns of --regress and --by, which are read later.
    constant_prices: tuple[tuple[str, str], ...] = ()  # (column, number), as in --prices
