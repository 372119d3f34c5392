"""One input against one output, with the frontiers that the reference units span."""

from collections.abc import Collection, Sequence
from heapq import heappop, heappush

from fdhcg.model.drawing import Chart, Dots, Line, Point, Scatter
from fdhcg.model.hull import Hull
from fdhcg.model.study import Study
from fdhcg.model.table import Table
from fdhcg.presentation.hulls import hull_wording

_MOST_STEPS = 1500
_MOST_SUMS = 40_000
_DRAWABLE = 1e-150, 1e150


def draw_staircase(
    study: Study, scored: Sequence[int], peers: Collection[int] | None = None
) -> list[Chart]:
    """Return the chart of the frontiers, or none if the study cannot be drawn so.

    It needs one input, one output, and no option of the model but the hull. With `peers`, the
    frontiers are spanned only by those and, if there is no reference table, the `scored` units.
    That reveals no other unit.
    """
    table, peer_table = study.table, study.peer_table
    if len(table.variables) != 2 or study.model.given.keys() - {"hull"}:
        return []
    spanning = [unit for unit in study.reference_set.members(()) if unit not in study.outliers]
    if peers is not None:
        spanning = sorted({*peers, *filter(study.is_own_peer, scored)})
    units, reference = _points(table, scored), _points(peer_table, spanning)
    corners, amounts = undominated(reference), (a for p in units + reference for a in p if a)
    if not (corners and corners[0][0] and all(_DRAWABLE[0] < a < _DRAWABLE[1] for a in amounts)):
        return []
    reach = max(x for x, _ in units + corners)
    frh, slope = replicated(corners, reach), max(y / x for x, y in corners)
    end = min(reach, 1.1 * max(y for _, y in units + corners + (frh or [])) / slope)
    lines = [
        *([Line("FRH: whole copies", _stairs(frh, reach))] if frh else []),
        Line("FDH: one unit", _stairs(corners, reach), "contrast"),
        Line("CRS: any fraction", [(0, 0), (end, end * slope)], "muted"),
    ]
    if study.model.hull.is_convex and study.model.hull.convexity:
        lines[:-2] = [
            Line(hull_wording(study).label, _envelope(corners, study.model.hull, reach, end))
        ]
    note = "The most output that can be made of each amount of input."
    if study.outliers:
        note += " The outliers do not count towards it."
    if not lines[2:]:
        note += " The FRH has too many steps to draw; it lies between the other two."
    title = "Three frontiers of the observed units"
    dots = [Dots("units", units, [table.names[unit] for unit in scored], "good")]
    if peers is not None:
        title = "Three frontiers of the units shown"
        note += " Only the chosen units and their peers count here. Others may make more."
        others = sorted(set(peers).difference(() if study.reference else scored))
        names = [peer_table.names[peer] for peer in others]
        dots.append(Dots("peers", _points(peer_table, others), names, "contrast"))
    return [Scatter(title, note, (table.inputs[0], table.outputs[0]), dots, lines)]


def _points(table: Table, units: Sequence[int]) -> list[Point]:
    return [(float(x), float(y)) for x, y in map(table.rows.__getitem__, units)]


def undominated(points: Sequence[Point]) -> list[Point]:
    """Return the corners of the FDH, from left to right: the points that no other dominates."""
    corners: list[Point] = []
    for x, y in sorted(points, key=lambda point: (point[0], -point[1])):
        if y > (corners[-1][1] if corners else 0):
            corners.append((x, y))
    return corners


def replicated(corners: Sequence[Point], reach: float) -> list[Point] | None:
    """Return the corners of the FRH up to an input of `reach`, or None if there are too many."""
    found: list[Point] = []
    parts: list[Point] = []
    sums = [(x, -y, True) for x, y in corners]
    for _ in range(_MOST_SUMS):
        if not sums or sums[0][0] > reach:
            return found
        x, minus_y, single = heappop(sums)
        if -minus_y > (found[-1][1] if found else 0) * (1 + 1e-12):
            found.append((x, -minus_y))
            if single:
                parts.append(found[-1])
            # Every corner is a smaller corner plus one unit that is itself a corner.
            for other_x, other_y in found if single else parts:
                if x + other_x <= reach:
                    heappush(sums, (x + other_x, minus_y - other_y, False))
            if len(found) > _MOST_STEPS:
                break
    return None


def _envelope(corners: Sequence[Point], hull: Hull, reach: float, end: float) -> list[Point]:
    """Return the frontier of VRS, NIRS or NDRS as a path, given the corners of the FDH.

    NIRS follows the CRS ray up to where it touches the VRS frontier, and NDRS from there on.
    """
    path: list[Point] = []
    for x, y in corners:
        while path[1:] and _slope(path[-2], path[-1]) <= _slope(path[-1], (x, y)):
            path.pop()
        path.append((x, y))
    touch = max(range(len(path)), key=lambda at: path[at][1] / path[at][0])
    start = [(0.0, 0.0)] if hull is Hull.NIRS else [(path[0][0], 0.0), *path[:touch]]
    if hull is Hull.NDRS:
        return [*start, path[touch], (end, end * path[touch][1] / path[touch][0])]
    return [*start, *path[touch:], (reach, path[-1][1])]


def _slope(left: Point, right: Point) -> float:
    return (right[1] - left[1]) / (right[0] - left[0])


def _stairs(corners: Sequence[Point], reach: float) -> list[Point]:
    path, height = [(0.0, 0.0)], 0.0
    for x, y in corners:
        path += (x, height), (x, y)
        height = y
    return [*path, (reach, height)]
