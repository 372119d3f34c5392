"""Opens the reports and checkpoints of format 1. Nothing else needs any of it."""
