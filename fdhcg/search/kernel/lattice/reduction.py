"""Finds whole-number disjunctions in which the region is thin, by LLL reduction.

A column's length says how much of the region one copy crosses. `triangle` is the R of those
columns' QR factorisation. The core's columns are reduced to `basis`, whose inverse's rows are the
disjunctions, and the other columns are only shortened by those. None of this is trusted.
"""

import math

import numpy as np
from numpy import uint64

from fdhcg.compiled.jit import step
from fdhcg.search.kernel import tuning
from fdhcg.search.kernel.simd import absolute, load, power_of_two, rounded, spread, store, total
from fdhcg.search.kernel.workspace import LANES, LATTICE_CORE, Job, Lattice

_LARGEST_SUM = 2.0**48  # of a disjunction over all copies, which floats must hold exactly


@step
def rotate(lattice: Lattice, upper: int, lower: int) -> None:
    """Apply the Givens rotation of two lines that gives `lower` a 0 under `upper`'s diagonal."""
    one, other = lattice.triangle[upper], lattice.triangle[lower]
    length = math.sqrt(one[upper] ** 2 + other[upper] ** 2)
    cosine, sine = one[upper] / length, other[upper] / length
    for at in range(0, lattice.padded, LANES):
        a, b = load(one, at), load(other, at)
        store(one, at, cosine * a + sine * b)
        store(other, at, cosine * b - sine * a)
    other[upper] = 0.0


@step
def factorise(job: Job, lattice: Lattice) -> None:
    """Set `triangle` by QR factorisation, and start with one disjunction for each core unit."""
    core, triangle = uint64(lattice.core), lattice.triangle
    for line in range(core):
        disjunction = lattice.entries[uint64(job.rows) + line]
        for at in range(0, max(lattice.padded, LATTICE_CORE), LANES):
            store(triangle[line], at, 0.0)
            store(disjunction, at, 0.0)
        for at in range(0, LATTICE_CORE, LANES):
            store(lattice.basis[line], at, 0.0)
        triangle[line, line] = 1.0 / (lattice.reach[line] + tuning.REACH_MARGIN)
        lattice.basis[line, line] = disjunction[line] = 1.0
    for row in range(job.rows):
        for at in range(0, lattice.padded, LANES):
            store(triangle[core], at, lattice.row_scale[row] * load(lattice.entries[row], at))
        for line in range(core):
            rotate(lattice, line, core)


@step
def shorten(job: Job, lattice: Lattice, column: int, by: int) -> None:
    """Do LLL's size reduction: take from a basis vector the nearest whole multiple of `by`."""
    triangle, basis, rows = lattice.triangle, lattice.basis, uint64(job.rows)
    if abs(triangle[by, column]) > 0.51 * abs(triangle[by, by]):
        times = np.rint(triangle[by, column] / triangle[by, by])
        for line in range(by + uint64(1)):
            triangle[line, column] -= times * triangle[line, by]
        changed, added = lattice.entries[rows + by], lattice.entries[rows + column]
        for at in range(0, LATTICE_CORE, LANES):
            store(basis[column], at, load(basis[column], at) - times * load(basis[by], at))
            store(changed, at, load(changed, at) + times * load(added, at))


@step
def swap(job: Job, lattice: Lattice, left: int, right: int) -> None:
    """Exchange two neighbouring basis vectors, and make `triangle` triangular again."""
    triangle, basis, rows = lattice.triangle, lattice.basis, uint64(job.rows)
    for line in range(right + uint64(1)):
        triangle[line, left], triangle[line, right] = triangle[line, right], triangle[line, left]
    one, other = lattice.entries[rows + left], lattice.entries[rows + right]
    for at in range(0, LATTICE_CORE, LANES):
        vector, disjunction = load(basis[left], at), load(one, at)
        store(basis[left], at, load(basis[right], at))
        store(basis[right], at, vector)
        store(one, at, load(other, at))
        store(other, at, disjunction)
    rotate(lattice, left, right)


@step
def reduce_core(job: Job, lattice: Lattice) -> None:
    """Run LLL on the core's columns, for at most MOST_SWAPS swaps."""
    triangle, column, swaps = lattice.triangle, 1, 0
    while column < lattice.core and swaps < tuning.MOST_SWAPS:
        left, right = uint64(column - 1), uint64(column)
        shorten(job, lattice, right, left)
        length = triangle[left, right] ** 2 + triangle[right, right] ** 2
        if length < tuning.LOVASZ * triangle[left, left] ** 2:
            swap(job, lattice, left, right)
            column, swaps = max(column - 1, 1), swaps + 1
        else:
            for by in range(column - 2, -1, -1):
                shorten(job, lattice, right, uint64(by))
            column += 1


@step
def find_disjunctions(job: Job, lattice: Lattice) -> bool:
    """Put the disjunctions below the rows in lattice.entries, the thinnest last.

    Return False if their sums could be too large for floats to hold exactly.
    """
    factorise(job, lattice)
    reduce_core(job, lattice)
    triangle, sums = lattice.triangle, spread(0.0)
    for line in range(lattice.core - 1, -1, -1):
        disjunction = lattice.entries[job.rows + line]
        # A core that is not the whole is a whole number of lanes.
        for at in range(lattice.core, lattice.size, LANES):
            times = rounded(load(triangle[line], at) / triangle[line, line])
            store(disjunction, at, times)
            for above in range(uint64(line)):
                shortened = load(triangle[above], at) - times * triangle[above, line]
                store(triangle[above], at, shortened)
        for at in range(0, lattice.padded, LANES):
            sums += (absolute(load(disjunction, at)) + 0.01) * load(lattice.high, at)
    typical = total(sums) / (lattice.core * lattice.size)
    lattice.side_scale = 0.5 / power_of_two(typical * tuning.SIDE_PRECISION + 0.01)
    return bool(total(sums) < _LARGEST_SUM)
