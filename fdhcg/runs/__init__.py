"""Private. Many units at once: their order, threads, Dask and checkpoints."""
