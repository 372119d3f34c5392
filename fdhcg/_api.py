"""The Python API (docs/python-api.md). Arguments are named after the command-line options."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from inspect import Parameter, signature
from pathlib import Path
from typing import Any

import pandas as pd

from fdhcg.analyses.catalogue import all_options, build_request
from fdhcg.analyses.preparation import LEFT_OUT
from fdhcg.commands.study import run_study
from fdhcg.model.cells import spell
from fdhcg.model.declared import Options
from fdhcg.model.drawing import Chart
from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import Feedback
from fdhcg.model.findings import Cell, Column
from fdhcg.model.presentation import Presentation
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.request import Resources, Search, VerifyOptions
from fdhcg.model.table import Table, free_titles
from fdhcg.reports.display import source_label
from fdhcg.reports.workbook import Workbook
from fdhcg.tables.sources import FilePath, Source, request_files

_VERIFY = VerifyOptions, Resources
_WHAT_IF = ReadOptions, Search, Resources


@dataclass(frozen=True, eq=False)
class Result:
    """The report's CSV files as DataFrames. Those that were not asked for are None.

    `tables` has all of them by name, such as the estimates "bootstrap" and "regression".
    """

    scores: pd.DataFrame
    peers: pd.DataFrame
    duals: pd.DataFrame
    designs: pd.DataFrame | None = None
    influence: pd.DataFrame | None = None
    influence_units: pd.DataFrame | None = None
    summary: str = field(default="", kw_only=True)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict, kw_only=True, repr=False)
    _charts: Sequence[Chart] = field(default=(), kw_only=True, repr=False)

    def _repr_html_(self) -> str:
        from fdhcg.reports.notebook import notebook_html

        frames = [f.name for f in fields(self) if isinstance(getattr(self, f.name), pd.DataFrame)]
        return notebook_html(self.summary, self._charts, list(self.tables) or frames)


@dataclass(frozen=True)
class Verification:
    """True if the report holds. `not_checked` lists whatever else is in its folder.

    `notes` say what a reader of the report should know all the same, such as a definition that has
    been corrected since it was written.
    """

    failures: tuple[str, ...]
    not_checked: tuple[str, ...] = field(default=(), compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False, kw_only=True)

    def __bool__(self) -> bool:
        return not self.failures


def score(
    data: Source, *, certificates: bool = True, keep_index: bool | None = None, **options: Any
) -> Result:
    """Score the units of a DataFrame or a file. Nothing is written without `out` or `xlsx`.

    With `keep_index=True`, each table of the scored units is indexed by the DataFrame's own
    labels, so that it can be joined back. Otherwise its rows are numbered from 0. If a join would
    then go wrong there is a warning, which `keep_index=False` turns off.
    """
    is_reshaped = options.get("layout") not in (None, "long") or any(
        options.get(name) for name in ("average_by", "sum_by")
    )
    has_index = isinstance(data, pd.DataFrame) and not is_reshaped
    if keep_index and isinstance(data, pd.DataFrame) and not has_index:
        raise FdhcgError(
            "keep_index needs a row for each unit, so it goes with layout='long' only, and not "
            "with average_by or sum_by."
        )
    findings = _run_study("score", data, certificates, options)
    tables = {sheet.name: _frame(sheet.columns) for sheet in findings.sheets}
    if has_index and isinstance(data, pd.DataFrame):
        if keep_index:
            _index_by_unit(tables, data.index, findings.study.table)
        elif keep_index is None:
            _warn_of_lost_index(data.index, findings.study.table)
    named: dict[str, Any] = {f.name: tables[f.name] for f in fields(Result) if f.name in tables}
    charts = [chart for drawing in findings.draw() for chart in drawing.charts]
    return Result(**named, summary=findings.summary, tables=tables, _charts=charts)


def malmquist(data: Source, *, certificates: bool = True, **options: Any) -> pd.DataFrame:
    """Each unit's change in productivity between successive periods. Give `id` and `period`.

    With `bootstrap=True`, the estimated ends of the intervals follow the exact columns.
    """
    findings = _run_study("malmquist", data, certificates, options)
    frame = _main_frame(findings)
    for sheet in (each for each in findings.sheets if each.name == "bootstrap"):
        ends = _frame([column for column in sheet.columns if column.kind == "number"])
        frame[free_titles(ends.columns, frame.columns)] = ends
    return frame


def merge(data: Source, *, certificates: bool = True, **options: Any) -> pd.DataFrame:
    """The gains from mergers. Give `units`, as one list of names or several, or `all_pairs`."""
    return _main_frame(_run_study("merge", data, certificates, options))


def frontier(data: Source, dmu: str, *, certificates: bool = True, **options: Any) -> pd.DataFrame:
    """The non-dominated input vectors for one unit's outputs. See `attrs["complete"]`."""
    return _main_frame(_run_study("frontier", data, certificates, {**options, "dmu": dmu}))


def verify(report: FilePath, **options: Any) -> Verification:
    """Check a report folder in exact arithmetic, and that it is of `data` if that is given."""
    from fdhcg.commands.verify.verdict import verify_report

    _require_known(options, _VERIFY)
    verdict = verify_report(
        Path(report), VerifyOptions.pick(options), Resources.pick(options), Feedback()
    )
    return Verification(
        tuple(verdict.failures), tuple(verdict.not_checked), notes=tuple(verdict.notes)
    )


def what_if(report: FilePath, candidates: Source, **options: Any) -> pd.DataFrame:
    """The scores that the candidates would change. `attrs` counts how the units were settled."""
    from fdhcg.commands.what_if import try_candidates

    _require_known(options, _WHAT_IF)
    changes = try_candidates(Path(report), candidates, options, Feedback())
    frame = _frame(changes.sheet.columns)
    frame.attrs.update(changes.facts.items())
    return frame


def _offer(function: Any, kinds: Sequence[type[Options]]) -> None:
    """Show the declared options as the function's own keywords, for help() and completion."""
    own = [p for p in signature(function).parameters.values() if p.kind != p.VAR_KEYWORD]
    hidden = {"no_certificates", *(parameter.name for parameter in own)}
    declared = (each for kind in kinds for each in fields(kind) if each.name not in hidden)
    keywords = [
        Parameter(each.name, Parameter.KEYWORD_ONLY, default=each.default) for each in declared
    ]
    function.__signature__ = signature(function).replace(parameters=[*own, *keywords])


for _function in (score, malmquist, merge, frontier):
    _offer(_function, all_options(_function.__name__))
_offer(verify, _VERIFY)
_offer(what_if, _WHAT_IF)


def _run_study(
    command: str, data: Source, certificates: bool, options: dict[str, Any]
) -> Presentation:
    _require_known(options, all_options(command))
    request = build_request(command, {"no_certificates": not certificates} | options)
    output, feedback = request.output, Feedback()
    if output.xlsx is None:
        return run_study(data, request, feedback)
    workbook = Workbook(output.xlsx, request_files(data, request), [*filter(None, [output.out])])
    findings = run_study(data, request, feedback)
    workbook.add(source_label(data), findings)
    workbook.write(feedback)
    return findings


def _index_by_unit(
    frames: Mapping[str, pd.DataFrame], index: "pd.Index[Any]", table: Table
) -> None:
    """Give each row the label that its unit has in `index`, which is that of the user's frame."""
    if index.nlevels == 1:  # Several levels keep their names, by which pandas joins them.
        index = index.rename(None)
    for name, frame in frames.items():
        if name == LEFT_OUT:  # It has rows of no unit, and perhaps of the reference table.
            continue
        if "dmu" in frame:
            frame.index = index.take([table.lines[table.positions[n]] - 1 for n in frame["dmu"]])


def _warn_of_lost_index(index: "pd.Index[Any]", table: Table) -> None:
    if not index.equals(pd.RangeIndex(len(index))):
        cause = "the DataFrame's index is not 0, 1, 2 and so on"
    elif table.lines[-1] != len(table.lines):
        cause = "rows of the DataFrame were left out"
    else:
        return
    warnings.warn(
        f"{cause}, but the results are numbered from 0, so scores that are joined back would land "
        "on the wrong rows. Give keep_index=True to keep the DataFrame's labels, or "
        "keep_index=False to say that numbers are wanted.",
        stacklevel=3,
    )


def _require_known(options: Iterable[str], kinds: Sequence[type[Options]]) -> None:
    known = [each.name for kind in kinds for each in fields(kind)]
    for name in options:
        if name not in known:
            raise TypeError(f"unexpected keyword argument {name!r}.{suggestion(name, known)}")


def _main_frame(findings: Presentation) -> pd.DataFrame:
    frame = _frame(findings.main.columns)
    frame.attrs.update({**findings.facts, "summary": findings.summary}.items())
    return frame


def _frame(columns: Sequence[Column]) -> pd.DataFrame:
    def series(column: Column) -> "pd.Series[Any]":
        if column.kind == "number":
            return pd.Series(list(map(_to_float, column.cells)), dtype=float)
        cells: Any = column.cells if column.kind == "whole" else spell(column)
        return pd.Series(cells, dtype=None if cells else object)

    return pd.DataFrame({column.name: series(column) for column in columns})


def _to_float(cell: Cell) -> float:
    try:
        return float("nan" if cell is None else cell)  # type: ignore[arg-type]
    except OverflowError:
        return float("-inf" if isinstance(cell, Fraction) and cell < 0 else "inf")
