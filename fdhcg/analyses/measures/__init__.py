"""What a score measures, with one file for each way of putting a unit as a question.

measure.py has what they share, and choice.py lists them. radial.py is the shortest.
"""
