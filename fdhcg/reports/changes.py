"""What `what-if` found."""

from fdhcg.analysis.what_if import WhatIf
from fdhcg.model.cells import decimal_text, exact_text, score_cells
from fdhcg.reports.sheets import Sheet
from fdhcg.reports.summary import plural

_COLUMNS = "dmu", "score_before", "score_before_exact", "score", "score_exact", "status", "peers"


def change_sheet(outcome: WhatIf) -> Sheet:
    study = outcome.study
    rows = (
        {
            "dmu": study.table.names[change.unit],
            "score_before": decimal_text(change.before.value),
            "score_before_exact": exact_text(change.before.value),
            **score_cells(change.after, study.peer_names, study.options.orientation),
        }
        for change in outcome.changes
    )
    return Sheet.of(({column: row[column] for column in _COLUMNS} for row in rows), _COLUMNS)


def change_summary(outcome: WhatIf) -> str:
    scores = plural(outcome.settled + outcome.solved_again, "score")
    return (
        f"{len(outcome.changes):,} of {scores} would change: {outcome.settled:,} settled by "
        f"prices alone, {outcome.solved_again:,} solved again."
    )
