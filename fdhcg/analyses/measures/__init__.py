"""What a score measures: one file for each way of putting a unit as a question."""
