"""One unit's certificate as a VIPR file: the model over all units, a solution, and the proof."""

import tempfile
from collections.abc import Iterator
from fractions import Fraction

from fdhcg.exports.unit_model import UnitModel
from fdhcg.exports.vipr_tree import TreeTranslation
from fdhcg.exports.vipr_writer import Combination, Fact, ViprTerms, ViprWriter, linear, sparse
from fdhcg.model.answer import Answer, DualAnswer, TreeAnswer
from fdhcg.model.errors import FdhcgError
from fdhcg.model.problem import dot


def vipr_lines(model: UnitModel, answer: Answer) -> Iterator[str]:
    """Yield the lines of a VIPR file that proves the answer, which must have passed the checker.

    The variables are each unit's copies and then the score, and the rows are in whole steps of the
    data. An answer with no bound, or an infeasible one, raises FdhcgError.
    """
    if answer.bound is None or answer.status == "infeasible":
        raise FdhcgError(f"VIPR export needs a bound, and this unit's status is {answer.status}.")
    count, sides, sign = len(model.cover.names), model.sides, model.sense
    most = model.question.most_copies
    limited = list(model.columns) if most else []
    convexity, whole = model.hull.convexity, range(0 if model.hull.is_convex else count)
    constraints = count + len(sides.direction) + len(limited) + len(convexity)
    yield from (
        f"% A score on the {model.hull.upper()} hull, exported by fdhcg.",
        "VER 1.0",
        f"VAR {count + 1}",
    )
    yield " ".join([*(f"u{n}" for n in range(1, count + 1)), model.symbol])
    yield from (f"INT {len(whole)}", " ".join(map(str, whole)))
    yield from (f"OBJ {'min' if sign > 0 else 'max'}", f"1 {count} 1")
    yield f"CON {constraints} {count}"
    yield from (f"b{at} G 0 1 {at} 1" for at in range(count))
    for row, (limit, component) in enumerate(zip(sides.limits, sides.direction, strict=True)):
        terms: ViprTerms = {
            **_row_terms(model, row),
            count: Fraction(-sign * component, sides.denominator),
        }
        yield f"r{row} L {Fraction(limit, sides.denominator)} {sparse(terms)}"
    yield from (f"m{at} L {most} 1 {at} 1" for at in limited)
    yield from (f"s{s + 1} L {s} {sparse(dict.fromkeys(model.columns, s))}" for s in convexity)
    achieved = ("inf" if sign > 0 else "-inf") if answer.value is None else sign * answer.value
    yield "RTP range {} {}".format(*(sign * answer.bound, achieved)[::sign])
    if (portfolio := answer.portfolio) is None or answer.value is None:
        yield "SOL 0"
    else:
        yield from ("SOL 1", f"best {sparse({**portfolio, count: sign * answer.value})}")
    first_top = count + len(sides.direction)
    tops = {unit: Fact(at, {unit: 1}, most or 0) for at, unit in enumerate(limited, first_top)}
    # The derivations are counted before they are listed, and may not fit in memory.
    with tempfile.TemporaryFile("w+") as file:
        writer = ViprWriter(file, constraints, _parts(model))
        if isinstance(answer, DualAnswer):
            _derive_from_duals(writer, model, answer)
        else:
            tree = answer.tree if isinstance(answer, TreeAnswer) else None
            _derive(writer, model, answer.bound, tree or b"", tops)
        yield f"DER {writer.count}"
        file.seek(0)
        yield from (line.rstrip("\n") for line in file)


def _row_terms(model: UnitModel, row: int) -> dict[int, int]:
    return {unit: column[row] for unit, column in model.columns.items()}


def _parts(model: UnitModel) -> dict[int, dict[int, int]]:
    """Give each kept unit's μ (see `Fact`) as multiples of the model's variables."""
    parts = {unit: {unit: 1} for unit in model.cover.columns}
    replacements = model.claims.replacements.get(model.question.peers._replace(caps=()), {})
    for dropped, replacement in replacements.items():
        for unit, copies in replacement.items() if dropped in model.columns else ():
            parts[unit][dropped] = copies
    return parts


def _derive(
    writer: ViprWriter, model: UnitModel, bound: Fraction, tree: bytes, tops: dict[int, Fact]
) -> None:
    """Derive the bound on the score by splitting on each scaled row.

    Where a row passes its cap, the bound follows from that row alone. That no portfolio is within
    all the caps follows from the tree, or on FDH from each unit in turn.
    """
    count, columns = len(model.cover.names), model.cover.columns
    caps, direction = model.sides.caps(bound), model.sides.direction
    conclusion = f"{'G' if model.sense > 0 else 'L'} {model.sense * bound} OBJ"
    rows, splits = [], []
    for row, (cap, component) in enumerate(zip(caps, direction, strict=True)):
        whole_row, source = _row_terms(model, row), count + row
        if component:
            source = writer.state(f"L {cap} {sparse(whole_row)}", "asm")
            above = writer.state(f"G {cap + 1} {sparse(whole_row)}", "asm")
            factor = Fraction(model.sense * model.sides.denominator, component)
            beyond = writer.state(conclusion, linear([(above, factor), (count + row, -factor)]))
            splits.append((source, beyond, above))
        terms = {unit: column[row] for unit, column in columns.items()}
        replaced = writer.expand(terms)
        savings = ((at, replaced.get(at, 0) - a) for at, a in whole_row.items())
        rows.append(writer.fact(terms, cap, linear([(source, 1), *savings])))
    floors: dict[int, Fact] = {
        unit: writer.fact({unit: -1}, 0, linear(writer.expand({unit: -1}).items()))
        for unit in columns
    }
    if model.hull.single_unit:
        proven = _refute_each_unit(writer, model, rows, floors)
    else:
        proven = TreeTranslation(writer, tree).refute(model.cover.root(caps), rows, floors, tops)
    for below, beyond, above in splits:
        proven = writer.state(conclusion, f"uns {proven} {below} {beyond} {above}")


def _convexity_rows(model: UnitModel) -> dict[int, Fact]:
    """Return the rows on Σλ, keyed by their signs.

    They directly follow the question's rows, since such a hull has no limit on copies.
    """
    first = len(model.cover.names) + len(model.sides.direction)
    signs = enumerate(model.hull.convexity, first)
    return {sign: Fact(at, dict.fromkeys(model.columns, sign), sign) for at, sign in signs}


def _derive_from_duals(writer: ViprWriter, model: UnitModel, answer: DualAnswer) -> None:
    """Derive the bound as one sum: the rows times their duals, less reduced costs times λ >= 0."""
    duals, u0, count = answer.duals, answer.u0, len(model.cover.names)
    factor = Fraction(-model.sense * model.sides.denominator, dot(duals, model.sides.direction))
    terms: list[tuple[int, int]] = [(count + row, dual) for row, dual in enumerate(duals)]
    terms += ((unit, -dot(duals, column) - u0) for unit, column in model.columns.items())
    terms += ((row.number, abs(u0)) for s, row in _convexity_rows(model).items() if s * u0 > 0)
    conclusion = f"{'G' if model.sense > 0 else 'L'} {model.sense * (answer.bound or 0)} OBJ"
    writer.state(conclusion, linear((number, factor * a) for number, a in terms))


def _refute_each_unit(
    writer: ViprWriter, model: UnitModel, rows: list[Fact], floors: dict[int, Fact]
) -> int:
    """Derive a contradiction on FDH, where the portfolio is one unit, and return its number.

    Each row is shifted by its least entry and rounded, which rules out the units that pass its cap.
    The rows together rule out every unit.
    """
    sums = _convexity_rows(model)
    ruled_out: Combination = [(sums[-1], 1)]
    for row in rows:
        entries = {unit: row.terms.get(unit, 0) for unit in model.columns}
        least = int(min([row.limit, *entries.values()]))
        factor = Fraction(1, row.limit - least + 1)
        shifted: Combination = [(row, factor), (sums[-1 if least > 0 else 1], abs(least) * factor)]
        passing = {unit: 1 for unit, entry in entries.items() if entry > row.limit}
        ruled_out.append((writer.derive(shifted, passing, floors, rounding=True), 1))
    return writer.derive(ruled_out, {}, floors).number
