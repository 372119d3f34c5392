"""Answers all of an inquiry's questions by searching, and keeps what is finished.

Start with run.py. It runs presolving.py and then answering.py on the workers, and gives each
finished case to checkpoint.py.
"""
