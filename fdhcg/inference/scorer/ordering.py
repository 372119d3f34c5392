"""An order of the points in which each is like the one before."""

import numpy as np

from fdhcg.compiled.records import Floats, Integers

_CELL = 256  # The most points in a cell. A tour's time for each point grows with this.


def nearby_order(points: Floats) -> Integers:
    """Return the points' indices, cell by cell of a k-d tree, with a short tour of each cell."""
    if not len(points):
        return np.arange(0)
    places = _places(points)
    cells = _cells(places)
    tours = _tours(places[cells], cells < 0)
    order = np.take_along_axis(cells, tours, axis=1).ravel()
    return order[order >= 0]


def _places(points: Floats) -> Floats:
    """Place each point by its mix of the variables, and by its size."""
    amounts = np.abs(points)
    typical = amounts.mean(axis=0)
    shares = amounts / np.where(typical > 0, typical, 1)
    sizes = shares.mean(axis=1, keepdims=True)
    # Roots even out the spread. Unlike logarithms they take zeros, and never vary by machine.
    places: Floats = np.sqrt(np.hstack([shares / sizes, 4 * np.sqrt(sizes)]))
    return places


def _cells(places: Floats) -> Integers:
    """Halve cells along their widest coordinate. Return a row for each, filled up with -1."""
    cells = [np.arange(len(places))]
    while len(cells[0]) > _CELL:
        halves = []
        for cell in cells:
            widest = np.ptp(places[cell], axis=0).argmax()
            halves += np.array_split(cell[places[cell, widest].argsort(kind="stable")], 2)
        cells = halves
    table = np.full((len(cells), len(cells[0])), -1)
    for row, cell in zip(table, cells, strict=True):
        row[: len(cell)] = cell
    return table


def _tours(places: Floats, is_filler: Integers) -> Integers:
    """In all cells at once, go from the first point always to the nearest that is left."""
    count, size, _ = places.shape
    coordinates = np.ascontiguousarray(places.transpose(2, 0, 1))
    tours, every_cell = np.zeros((count, size), np.int64), np.arange(count)
    # A filler is further than any point, and a point that was visited is further still.
    handicaps = np.where(is_filler, np.finfo(float).max / 2, 0)
    for step in range(1, size):
        last = tours[:, step - 1]
        handicaps[every_cell, last] = np.inf
        distances = handicaps.copy()
        for coordinate in coordinates:
            distances += (coordinate - coordinate[every_cell, last, None]) ** 2
        tours[:, step] = distances.argmin(axis=1)
    return tours
