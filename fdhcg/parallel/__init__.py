"""Shares out the cases among threads, processes or a Dask cluster.

Start with phase.py, which says what a piece of work is, and workers.py, which chooses where it
runs: threads.py, processes.py or cluster.py. For processes, worker_process.py is the run's end of
the pipes, and worker_loop.py is the worker's end.
"""
