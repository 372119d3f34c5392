"""Puts a study's proven results to the methods of inference/, and makes sheets of the estimates.

Start with estimation.py. It runs once all questions are answered, and no analysis sees what it
finds, so no proven figure can rest on an estimate. samples.py turns a study into arrays, and each
other file serves one option.
"""
