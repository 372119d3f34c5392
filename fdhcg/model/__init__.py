"""Private. Plain typed data: the exact table, one unit's problem, and results."""
