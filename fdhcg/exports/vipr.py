"""One unit's certificate as a VIPR file: the model over all units, a solution, and the proof."""

import tempfile
from collections.abc import Iterator
from fractions import Fraction

from fdhcg.exports.unit_model import UnitModel
from fdhcg.exports.vipr_tree import TreeTranslation
from fdhcg.exports.vipr_writer import Fact, ViprTerms, ViprWriter, linear, sparse
from fdhcg.model.errors import FdhcgError
from fdhcg.model.question import Answer, Peers


def vipr_lines(model: UnitModel, answer: Answer) -> Iterator[str]:
    """The variables are each unit's copies and then the score; the rows are in whole steps."""
    if answer.bound is None or answer.status == "infeasible":
        raise FdhcgError(f"VIPR export needs a bound, and this unit's status is {answer.status}.")
    count, sides, sign = len(model.cover.names), model.sides, model.sense
    most = model.question.most_copies
    limited = list(model.columns) if most else []
    constraints = count + len(sides.direction) + len(limited)
    yield from ("% An FRH score, exported by fdhcg.", "VER 1.0", f"VAR {count + 1}")
    yield " ".join([*(f"u{n}" for n in range(1, count + 1)), model.symbol])
    yield from (f"INT {count}", " ".join(map(str, range(count))))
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
    achieved = ("inf" if sign > 0 else "-inf") if answer.value is None else sign * answer.value
    yield "RTP range {} {}".format(*(sign * answer.bound, achieved)[::sign])
    if answer.portfolio is None or answer.value is None:
        yield "SOL 0"
    else:
        yield from ("SOL 1", f"best {sparse({**answer.portfolio, count: sign * answer.value})}")
    first_top = count + len(sides.direction)
    tops = {unit: Fact(at, {unit: 1}, most or 0) for at, unit in enumerate(limited, first_top)}
    # The derivations are counted before they are listed, and may not fit in memory.
    with tempfile.TemporaryFile("w+") as file:
        writer = ViprWriter(file, constraints, _parts(model))
        _derive(writer, model, answer.bound, answer.tree or b"", tops)
        yield f"DER {writer.count}"
        file.seek(0)
        yield from (line.rstrip("\n") for line in file)


def _row_terms(model: UnitModel, row: int) -> dict[int, int]:
    return {unit: column[row] for unit, column in model.columns.items()}


def _parts(model: UnitModel) -> dict[int, dict[int, int]]:
    parts = {unit: {unit: 1} for unit in model.cover.columns}
    replacements = model.claims.replacements.get(Peers(model.question.peers.where), {})
    for dropped, replacement in replacements.items():
        for unit, copies in replacement.items():
            parts[unit][dropped] = copies
    return parts


def _derive(
    writer: ViprWriter, model: UnitModel, bound: Fraction, tree: bytes, tops: dict[int, Fact]
) -> None:
    """Split on each scaled row: past its cap the bound holds; within all caps the tree refutes."""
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
    proven = TreeTranslation(writer, tree).refute(model.cover.root(caps), rows, floors, tops)
    for below, beyond, above in splits:
        proven = writer.state(conclusion, f"uns {proven} {below} {beyond} {above}")
