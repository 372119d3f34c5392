"""How people write numbers, durations, marks and periods."""
