"""A fingerprint of the cells that preparing a table uses, which the prepared table no longer shows.

With it, `verify --data` notices even two changes that cancel in a sum or an average.
"""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial

from fdhcg.tables.notation.kinds import holds_text
from fdhcg.tables.prepared_table.draft import Draft
from fdhcg.tables.prepared_table.number_reader import NumberReader
from fdhcg.tables.prepared_table.unit_names import Namer
from fdhcg.tables.sheet import RawRow, column_of, labels_of

_SAMPLE_ROWS = 1000

# This gives the hash, once it is known which rows are units and what their names are.
Digest = Callable[[Sequence[RawRow], Sequence[str]], str]


def digest_of_used_cells(draft: Draft) -> Digest:
    """Hash the remaining rows' cells in the columns that were derived from, tested or combined.

    Each row is hashed with its unit and period. The result does not depend on the order of the
    rows, or on how the numbers are spelt.
    """
    roles = draft.roles
    # A reader of its own keeps this second look from adding any note.
    reader = NumberReader(draft.sheet, draft.header, draft.options, roles, draft.left_out.rows)
    if not roles.keys:
        derived = [at for at in (*roles.used, *roles.copied) if at in roles.defined]
        return partial(_digest, reader, roles.in_file(derived + roles.tested))
    # These rows are about to be combined, and never get names.
    naming = Namer(draft.sheet, draft.header, roles, draft.rows, draft.positions).telling_apart()
    used = [*naming, *roles.numbers, *roles.tested, *roles.copied]
    digest = _digest(reader, roles.in_file(used), draft.rows)
    return lambda rows, names: digest


def _digest(
    reader: NumberReader, columns: Sequence[int], rows: Sequence[RawRow], *names: Sequence[str]
) -> str:
    if not (columns and rows):
        return ""
    spelt = [
        labels_of(rows, at)
        if holds_text(column_of(rows[:_SAMPLE_ROWS], at))
        else reader.spell_plainly(rows, at)
        for at in columns
    ]
    lines = sorted(map("\x1f".join, zip(*names, *spelt, strict=True)))
    return hashlib.sha256("\x1e".join(lines).encode(errors="replace")).hexdigest()
