"""Opens the reports and checkpoints of format 1, so that the rest of the code need not know it.

Start with `migration.py`, which turns the old records into today's certificates. `claims.py` checks
them, `report.py` reads the old options and says what is left unproven, and `checkpoint.py` takes
over an interrupted run.
"""
