"""The command line, which turns flags into a request and prints what comes back.

Start with `main.py`, which lists the commands and sets the exit codes. Each command has a thin file
of its own name, and `studies.py` holds what score, malmquist and merge share. `options.py` makes
the flags. Heavy imports stand inside functions, so that --help starts quickly.
"""
