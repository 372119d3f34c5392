"""Works out the defined columns and the conditions in the rows that need them.

The rows are taken in batches, so that the intermediate values of a large table need little memory.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from fdhcg.model.errors import FdhcgError
from fdhcg.tables.expressions.evaluation import Failure, Failures, Rows, results_of, truths_of
from fdhcg.tables.expressions.syntax import Column, Text, Wording
from fdhcg.tables.faults import Fault, nearest
from fdhcg.tables.notation.kinds import holds_text, is_amount, is_word
from fdhcg.tables.prepared_table.draft import Draft
from fdhcg.tables.prepared_table.formulas import Bound, Formulas
from fdhcg.tables.sheet import RawCell, RawRow, cell_at, column_of

_BATCH_ROWS = 20_000
_SAMPLE_ROWS = 1_000


class Calculator:
    """Works out the `formulas` in rows of a draft."""

    def __init__(self, formulas: Formulas, draft: Draft) -> None:
        self.formulas, self.draft = formulas, draft
        self.kinds = _ColumnKinds(draft, formulas.width)

    def with_defined(
        self, rows: list[RawRow], columns: Iterable[int]
    ) -> tuple[list[RawRow], list[Fault]]:
        """Copy the rows with cells for the defined ones of `columns`. One that fails is blank."""
        formulas = self.formulas
        if not (needed := formulas.needed_for(columns)):
            return rows, []
        width, blanks = formulas.width, [""] * len(formulas.header.titles)
        filled, faults = [], list[Fault]()
        for batch in self._batches(rows, are_filled=False):
            copies = [RawRow(r.line, (r.cells[:width] + blanks)[: len(blanks)]) for r in batch.rows]
            failed: dict[tuple[int, Failure], None] = {}  # One failure may spoil several columns.
            for at in needed:
                values, failures = batch.defined(at)
                for position, value in enumerate(values):
                    copies[position].cells[at] = "" if position in failures else value
                failed |= dict.fromkeys(failures.items())
            faults += (Fault(copies[position], *failure) for position, failure in failed)
            filled += copies
        return filled, faults

    def test(
        self, condition: Bound, rows: list[RawRow], *, are_filled: bool = False
    ) -> tuple[list[bool], list[Fault]]:
        """Tell whether each row meets a condition. A row in which it fails does, with a fault.

        Rows that `are_filled` have their defined cells already.
        """
        answers, faults = list[bool](), []
        for batch in self._batches(rows, are_filled=are_filled):
            everyone = range(len(batch.rows))
            met, failures = truths_of(condition.expression, _Cells(batch, condition), everyone)
            for position, failure in failures.items():
                met[position] = True
                faults.append(Fault(batch.rows[position], *failure))
            answers += met
        return answers, faults

    def _batches(self, rows: list[RawRow], *, are_filled: bool) -> Iterator["_Batch"]:
        for start in range(0, len(rows), _BATCH_ROWS):
            yield _Batch(self, rows[start : start + _BATCH_ROWS], are_filled)


class _Batch:
    """Some rows, and the defined columns that have been worked out for them."""

    def __init__(self, calculator: Calculator, rows: list[RawRow], are_filled: bool) -> None:
        self.calculator, self.rows = calculator, rows
        self.definitions = {} if are_filled else calculator.formulas.definitions
        self._defined: dict[int, tuple[list[Decimal], Failures]] = {}

    def defined(self, column: int) -> tuple[list[Decimal], Failures]:
        if column not in self._defined:
            # Taking the columns in their order keeps a long chain of them from recursing.
            for at in self.calculator.formulas.needed_for([column]):
                if at not in self._defined:
                    bound, everyone = self.definitions[at], range(len(self.rows))
                    self._defined[at] = results_of(bound.expression, _Cells(self, bound), everyone)
        return self._defined[column]


class _Cells:
    """A batch as one expression sees it. This implements `evaluation.Cells`."""

    def __init__(self, batch: _Batch, bound: Bound) -> None:
        self._batch, self._columns, self._wording = batch, bound.columns, bound.expression.wording
        self._draft, self._kinds = batch.calculator.draft, batch.calculator.kinds

    def numbers(self, column: Column, rows: Rows) -> tuple[Sequence[Decimal], Failures]:
        at = self._columns[column.title]
        if at in self._batch.definitions:
            values, failures = self._batch.defined(at)
            return [values[k] for k in rows], {k: failures[k] for k in rows if k in failures}
        place = self._wording.place(column.at)
        self._kinds.require_numbers(at, place)
        values, faults = self._draft.reader.read_any([self._batch.rows[k] for k in rows], at)
        return values, {
            rows[k]: Failure(f"{fault.what} ({place})", fault.column, fault.value, fault.advice)
            for k, fault in faults.items()
        }

    def texts(self, column: Column, rows: Rows) -> Sequence[str]:
        at = self._columns[column.title]
        if at >= self._batch.calculator.formulas.width:
            raise self._wording.error(
                column.at, f"this compares text with {column.title!r}, which is a number."
            )
        return list(map(_as_text, column_of([self._batch.rows[k] for k in rows], at)))

    def holds_text(self, column: Column) -> bool:
        return self._kinds.holds_text(self._columns[column.title])

    def check_texts(self, column: Column, texts: Sequence[Text]) -> None:
        self._kinds.check_texts(self._columns[column.title], texts, self._wording)

    def refusal(self, row: int, cause: str) -> FdhcgError:
        sheet = self._draft.sheet
        return FdhcgError(f"{sheet.label}, {sheet.place(self._batch.rows[row])}: {cause}")


class _ColumnKinds:
    """Tells the file's columns of text from those of numbers, by all rows of the long table."""

    def __init__(self, draft: Draft, width: int) -> None:
        self._draft, self._width, self._rows = draft, width, draft.left_out.rows
        self._numeric: set[int] = set()
        self._checked: set[tuple[int, Text]] = set()

    def holds_text(self, at: int) -> bool:
        filled = (cell for row in self._rows if (cell := cell_at(row, at)) != "")
        sample = [cell for cell, _ in zip(filled, range(_SAMPLE_ROWS), strict=False)]
        return at < self._width and holds_text(sample)

    def require_numbers(self, at: int, place: str) -> None:
        """Refuse a column that has words and no number, as the fault is then the option's."""
        if at >= self._width or at in self._numeric:
            return
        sheet, header = self._draft.sheet, self._draft.header
        if not any(map(is_amount, column_of(self._rows[:_SAMPLE_ROWS], at))):
            cells = set(column_of(self._rows, at))
            if any(map(is_word, cells)) and not any(map(is_amount, cells)):
                row = next(row for row in self._rows if is_word(cell_at(row, at)))
                raise FdhcgError(
                    f"{sheet.label}: {place}: a number is needed here, but {header.names[at]!r} "
                    f"holds text, such as {str(cell_at(row, at))[:40]!r} on {sheet.place(row)}. "
                    "Text can only be compared, with other text in quotes."
                )
        self._numeric.add(at)

    def check_texts(self, at: int, texts: Sequence[Text], wording: Wording) -> None:
        """Refuse words beside a column of numbers, and warn of a text that no cell has.

        Digits in quotes are a code, such as '007', and are compared as they are written.
        """
        texts = [text for text in texts if text.value and (at, text) not in self._checked]
        if at >= self._width or not texts:
            return
        self._checked.update((at, text) for text in texts)
        label, name = self._draft.sheet.label, self._draft.header.names[at]
        cells = set(map(_as_text, column_of(self._rows, at)))
        for text in texts:
            is_code = text.value.isdecimal()
            if text.value in cells and (is_code or not is_amount(text.value)):
                continue
            says_missing = not (is_word(text.value) or is_amount(text.value))
            if not (is_code or says_missing or any(map(is_word, cells))) and any(cells):
                raise FdhcgError(
                    f"{label}: {wording.place(text.at)}: this compares the text {text.value!r} "
                    f"with {name!r}, which holds numbers. Write a number without quotes."
                )
            if text.value not in cells and not says_missing:
                self._draft.warnings.append(
                    f"{label}: {wording.place(text.at)}: no row has {text.value!r} in {name!r}."
                    + nearest(text.value, cells)
                )


def _as_text(cell: RawCell) -> str:
    """Give a cell's text, without the .0 of a stored whole number or the midnight of a date."""
    return cell.removesuffix(" 00:00:00") if isinstance(cell, str) else str(cell).removesuffix(".0")
