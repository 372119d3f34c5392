"""The estimates in sentences, tables and charts. Start with assembly.py.

Each other file but wording.py is named like the one in analyses/estimates/ that it presents.
"""
