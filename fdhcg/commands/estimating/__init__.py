"""The part of a run that estimates: it reads the further columns, and shares out the replicates.

Start with resampling.py. kept_replicates.py serves --resume, and covariates.py reads the columns of
--regress and --by.
"""
