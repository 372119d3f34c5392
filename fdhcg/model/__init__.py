"""The vocabulary that all other packages share, with the small rules that belong to it.

A `Request` (request.py) and a `Table` (table.py) make a `Study` (study.py). Analyses put each
`Question` (question.py) through posing.py, and get an `Answer` (answer.py). They return `Findings`
(findings.py), which become a `Presentation` (presentation.py). Start with question.py. Nothing here
reads a file or searches.
"""
