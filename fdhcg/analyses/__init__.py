"""The mathematics of each study: it asks questions, and turns the answers into typed columns.

analysis.py says what an analysis is, catalogue.py lists them all, and inquiry.py runs those of one
request. compatibility.py says which go together. scores.py is the analysis of `score`, and
slacks.py is a good first add-on to read. No analysis knows whether its answers come from a search
or from a stored certificate.
"""
