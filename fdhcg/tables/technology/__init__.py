"""Reads the production sets of --technology.

Start with `technology_file.py`, which reads the YAML. `constraints.py` parses each constraint.
"""
