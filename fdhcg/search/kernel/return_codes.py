"""How a pass, or the lattice search of one node, can end. Their order matters to the code."""

REFUTED = 0  # no portfolio meets the caps
FOUND = 1  # one does, and is in job.incumbent
STOPPED = 2  # by a limit on nodes, or from another thread
# Some memory is too small. The caller makes it larger, and runs the search again.
ARENA_FULL, PATH_FULL, TREE_FULL, UNDECIDED_FULL = 3, 4, 5, 6
ABANDONED = 7  # the lattice search gives its node back to the search on units
TOO_FINE = 8  # floats cannot resolve its node, which is left undecided
