"""What each command does, apart from its flags.

study.py reads the tables, has solving/ answer the questions, and hands the findings to
publishing.py. verify/ and what_if.py start from a stored report instead.
"""
