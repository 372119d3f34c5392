"""Private. Many cases at once: threads and Dask."""
