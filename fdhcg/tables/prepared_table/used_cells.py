"""A fingerprint of the cells that preparing a table uses, which the prepared table no longer shows.

With it, `verify --data` notices even two changes that cancel in a sum or an average.
"""

import hashlib

from fdhcg.tables.expressions.arithmetic import EXACT
from fdhcg.tables.notation.kinds import holds_text
from fdhcg.tables.prepared_table.draft import Draft
from fdhcg.tables.prepared_table.number_reader import NumberReader
from fdhcg.tables.sheet import column_of, texts_of

_SAMPLE_ROWS = 1000


def digest_of_used_cells(draft: Draft) -> str:
    """Hash the remaining rows' cells in the columns that were derived from, tested or combined.

    The result does not depend on the order of the rows, or on how the numbers are spelt.
    """
    roles, rows = draft.roles, draft.rows
    used = [*(at for at in roles.used if at in roles.defined), *roles.tested, *roles.keys]
    columns = roles.in_file(used + roles.numbers if roles.keys else used)
    # A reader of its own keeps this second look from adding any note.
    reader = NumberReader(draft.sheet, draft.header, draft.options, roles, draft.left_out.rows)
    spelt = []
    for at in columns:
        texts = texts_of(rows, at)
        if not holds_text(column_of(rows[:_SAMPLE_ROWS], at)):
            numbers, faults = reader.read_any(rows, at)
            pairs = enumerate(zip(texts, numbers, strict=True))
            texts = [text if k in faults else str(n.normalize(EXACT)) for k, (text, n) in pairs]
        spelt.append(texts)
    lines = sorted(map("\x1f".join, zip(*spelt, strict=True)))
    return hashlib.sha256("\x1e".join(lines).encode(errors="replace")).hexdigest() if lines else ""
