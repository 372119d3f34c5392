"""What the user asked for, built once by the command line or the API."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import isfinite
from typing import Any, Literal, Self, get_args

from fdhcg.model.declared import Names, Options, check_choice, declares, option
from fdhcg.model.errors import FdhcgError
from fdhcg.model.hull import Hull, hull_named
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.model.table import Table
from fdhcg.model.weights import WeightRange

Solver = Literal["auto", "cbc", "native"]
Method = Literal["branch", "cuts", "branch-cut"]
PricingAid = Literal["lagrangian", "box", "proper", "warm-start", "exchange", "verification"]

DEFAULT_PRICING_AIDS: tuple[PricingAid, ...] = ("lagrangian", "proper")
MOST_JOBS = 1024


@declares
class StudyOptions(Options):
    """Options that decide what is asked, and that may name columns."""

    def wanting(self, wanted: Wanted) -> Wanted:
        """Add the columns that these options need the reader to find."""
        return wanted

    def resolved(self, table: Table) -> Self:
        """The same options, with each column under its name in the table."""
        return self


@declares
class Model(StudyOptions):
    """The options that say what a portfolio may hold, and how each column counts."""

    hull: Hull = option(
        Hull.FRH,
        "What a portfolio may hold: frh (whole copies, the default), fdh (one unit), or fractions "
        "under crs, vrs, nirs or ndrs.",
        "HULL",
        spelling=hull_named,
    )
    fixed: Names = option((), "Columns that are respected but not scaled.")
    ratio: Names = option((), "Columns that are rates, shares or averages, and do not add up.")
    group: str | None = option(
        None, "Compare each unit within its own group of these columns.", "a,b"
    )
    weights: Names = option(
        (),
        "Keep the weight of a, over that of b, in this range. Repeatable.",
        "a/b=LOW..HIGH",
        repeated=True,
    )
    max_copies: int | None = option(None, "At most N copies of any one unit.", "N")
    max_total: int | None = option(None, "At most N copies in all.", "N")

    def __post_init__(self) -> None:
        _require_count("--max-copies", self.max_copies)
        _require_count("--max-total", self.max_total)

    @property
    def most_copies(self) -> int | None:
        """The limit on the copies of one unit, unless the limit on all of them implies it."""
        copies, total = self.max_copies, self.max_total
        return None if copies and total and total <= copies else copies

    @property
    def ranges(self) -> list[WeightRange]:
        """The ranges of --weights, read from their text."""
        return list(map(WeightRange.read, self.weights))

    def wanting(self, wanted: Wanted) -> Wanted:
        named = [("--fixed", name) for name in self.fixed]
        named += (("--ratio", name) for name in self.ratio)
        named += (("--weights", name) for each in self.ranges for name in each[:2])
        return replace(
            wanted, hull=self.hull, group=self.group, variables=(*wanted.variables, *named)
        )

    def resolved(self, table: Table) -> Self:
        fixed = dict.fromkeys((*table.resolve(self.fixed), *table.marked_fixed))
        weights = (
            str(each._replace(top=top, bottom=bottom))
            for each in self.ranges
            for top, bottom in product(table.resolve([each.top]), table.resolve([each.bottom]))
        )
        return replace(
            self,
            fixed=tuple(fixed),
            ratio=table.resolve(self.ratio),
            weights=tuple(weights),
            group=self.group and table.spelt(self.group),
        )


@declares
class Sources(Options):
    """The further files of a study. A report holds their contents, and not their names."""

    reference: Any = option(None, "Score against the units of this table only.", "FILE")
    reference_sheet: str | None = option(None, "Its sheet, if it is a workbook.", "NAME")
    technology: str | None = option(None, "Also generate units from these production sets.", "FILE")


@declares
class Search(Options):
    """How the questions are answered. Only its limits can change a result."""

    solver: Solver = option("auto", "Default auto: native, but CBC for cuts.")
    method: Method = option("branch", "Default: branch.")
    time_limit: float | None = option(None, "Seconds allowed for all the work on a unit.", "S")
    node_limit: int | None = option(None, "Nodes allowed for each search.", "N")
    pricing_aids: tuple[PricingAid, ...] = option(
        DEFAULT_PRICING_AIDS,
        f"With --technology: none, or some of {', '.join(get_args(PricingAid))}. "
        f"Default: {','.join(DEFAULT_PRICING_AIDS)}.",
    )

    @classmethod
    def pick(cls, values: Mapping[str, Any]) -> Self:
        none = values.get("pricing_aids") in ("none", ("none",), ["none"])
        return super().pick({**values, "pricing_aids": ()} if none else values)

    def __post_init__(self) -> None:
        for aid in self.pricing_aids:
            check_choice("--pricing-aids", aid, get_args(PricingAid))
        if self.time_limit is not None and not (isfinite(self.time_limit) and self.time_limit > 0):
            raise FdhcgError("--time-limit must be a positive number of seconds.")
        _require_count("--node-limit", self.node_limit)


@declares
class Resources(Options):
    """Where the work is done. The results do not depend on it."""

    jobs: int | None = option(None, "Cores. Default: all that may be used.", "N")
    scheduler: str | None = option(None, "Run on this Dask cluster.", "ADDRESS")

    def __post_init__(self) -> None:
        _require_count("--jobs", self.jobs)
        if self.jobs is not None and self.jobs > MOST_JOBS:
            raise FdhcgError(f"--jobs must be at most {MOST_JOBS}.")


@declares
class Output(Options):
    """Which files are written."""

    out: str | None = option(None, "The report folder.", "DIR")
    xlsx: str | None = option(None, "Also write the results as a workbook.", "FILE")
    no_certificates: bool = option(False, "Write the report without its proofs.")
    resume: bool = option(False, "Go on with an interrupted run.")

    def __post_init__(self) -> None:
        if self.resume and self.out is None:
            raise FdhcgError(
                "--resume needs the report folder of the interrupted run, so it does not go with "
                "--no-report (in Python, name the folder as out)."
            )


@declares
class VerifyOptions(Options):
    """What `verify` checks, and with which checker."""

    data: Any = option(None, "Also confirm that the report is of this table.", "FILE")
    reference: Any = option(None, "Also confirm that its reference table is this one.", "FILE")
    reference_sheet: str | None = option(None, "The sheet of that, if it is a workbook.", "NAME")
    dmu: Names = option((), "Check only this unit. Repeatable.", "NAME", repeated=True)
    plain: bool = option(False, "Use the short Python checker, which is the definition.")
    replay: bool = option(False, "Also draw the estimates again from their seed, and compare.")


@dataclass(eq=False, repr=False)
class Request:
    """A command with all of its options.

    `analyses` has the options of the command's lead and then of each add-on, wanted or not, and
    last those of any estimates.
    """

    command: str
    analyses: tuple[StudyOptions, ...]
    model: Model
    reading: ReadOptions
    sources: Sources
    search: Search
    resources: Resources
    output: Output

    @property
    def wanted(self) -> Wanted:
        """The further columns that the options need the reader to find."""
        wanted = Wanted()
        for options in (self.model, *self.analyses):
            wanted = options.wanting(wanted)
        return wanted

    def resolved(self, table: Table) -> "Request":
        """The same request, with each column under its name in the table."""
        analyses = tuple(options.resolved(table) for options in self.analyses)
        return replace(self, model=self.model.resolved(table), analyses=analyses)

    @property
    def deciding(self) -> dict[str, Any]:
        """The options that, with the tables, decide the results."""
        parts = self.model, *self.analyses, self.search
        return {name: value for part in parts for name, value in part.values.items()}


def _require_count(flag: str, count: int | None) -> None:
    if count is not None and count < 1:
        raise FdhcgError(f"{flag} must be at least 1.")
