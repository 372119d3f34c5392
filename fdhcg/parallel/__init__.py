"""Shares out the cases among threads, processes or a Dask cluster."""
