"""The search compiled with Numba. Loading it is slow, so import it only to use it."""
