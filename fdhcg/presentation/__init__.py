"""What people read of each analysis: sentences, charts and citations. `verify` needs none of it.

Start with presenter.py, which says what a presenter does, and assembly.py, which puts the
presenters' parts together. Each presenter is in a file named like its analysis, such as scores.py,
and analyses/catalogue.py pairs the two.

The other files serve them. averages.py computes every average, and plotting.py makes floats for
charts. hulls.py, measures.py and methods.py have the words for a hull, a measure and the method.
portfolios.py, staircase.py and malmquist_charts.py draw parts of the page, and withheld_warnings.py
keeps other units' names off a page for --dmu.
"""
