"""The records of certificates.bin: JSON lines, each followed by its tree (docs/certificates/)."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, get_args

from fdhcg.certificates.values import (
    MALFORMED,
    MOST_MARKS,
    damaged,
    fraction,
    index,
    read_json,
    spell_whole,
    whole,
)
from fdhcg.model.answer import Answer, Design, DualAnswer, Status, Suggestions, TreeAnswer
from fdhcg.model.cells import exact_text
from fdhcg.model.mix import Mix, parts_of
from fdhcg.model.problem import Portfolio

FILE_NAME = "certificates.bin"
JOURNAL_FILE = "journal.jsonl"  # This is the journal of a run's checkpoint.
JOURNAL_DRAFT = "journal.draft"
MAGIC = "fdhcg-certificates"
LONGEST_LINE = 16 * 2**20

Record = tuple[dict[str, Any], bytes]

_KEYS = frozenset(
    ("case", "kind", "status", "portfolio", "t", "bound", "designs", "nodes", "tree")
) | {"prices", "fee", "divisor"}
_STATUSES = get_args(Status)
_to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Certificate(NamedTuple):
    """The answer to one question, with its proof.

    `case` numbers what was asked about, which is usually a unit. `topic` names the question, such
    as "score" or "duals", and is stored under the key `kind`.
    """

    case: int
    topic: str
    answer: Answer

    def encode(self, with_tree: bool = True) -> bytes:
        """Return the certificate's record: a line of JSON, and then the bytes of its tree."""
        answer = self.answer
        if isinstance(answer, Suggestions):
            portfolios = list(map(portfolio_pairs, answer.portfolios))
            return json_line({"case": self.case, "kind": self.topic, "portfolios": portfolios})
        fields: dict[str, Any] = {"case": self.case, "kind": self.topic, "status": answer.status}
        parts, divisor = parts_of({} if answer.portfolio is None else answer.portfolio)
        if answer.portfolio is not None:
            fields["portfolio"] = portfolio_pairs(parts)
        if isinstance(answer, DualAnswer):  # Its duals imply its t.
            fields["prices"] = list(map(spell_whole, answer.duals))
            fields |= {"fee": spell_whole(answer.u0)} if answer.u0 else {}
            return json_line(fields | {"divisor": spell_whole(divisor)})
        if answer.value is not None:
            fields["t"] = exact_text(answer.value)
        if answer.status != "optimal" and answer.bound is not None:
            fields["bound"] = exact_text(answer.bound)
        if not isinstance(answer, TreeAnswer):
            return json_line(fields)
        if answer.designs:
            fields["designs"] = list(map(_design_fields, answer.designs))
        fields |= {"nodes": answer.nodes} if answer.nodes else {}
        tree = (answer.tree or b"") if with_tree else b""
        return json_line(fields | {"tree": len(tree)} if tree else fields) + tree


class MixedProofError(ValueError):
    """A record has both duals and the parts of a tree, and so is an answer to no question."""


def decode(fields: dict[str, Any], tree: bytes) -> Certificate:
    """Read a record, whose keys tell the type of its answer. Nothing is checked but its form."""
    if fields.keys() == {"case", "kind", "portfolios"} and isinstance(fields["kind"], str):
        suggestions = Suggestions(portfolios=tuple(map(read_portfolio, fields["portfolios"])))
        return Certificate(index(fields["case"]), fields["kind"], suggestions)
    status, get = fields["status"], fields.get
    if status not in _STATUSES or not isinstance(fields["kind"], str):
        raise ValueError("a status or a kind is unknown")
    if not _KEYS.issuperset(fields):
        raise ValueError(f"the key {min(fields.keys() - _KEYS)!r:.40} is unknown")
    portfolio = None if get("portfolio") is None else read_portfolio(fields["portfolio"])
    value = None if get("t") is None else fraction(fields["t"])
    bound = None if get("bound") is None else fraction(fields["bound"])
    bound = value if bound is None and status == "optimal" else bound
    nodes, designs = index(get("nodes", 0)), tuple(map(_design, get("designs", ())))
    duals = tuple(map(whole, get("prices") or ()))
    u0, divisor = whole(get("fee", 0)), whole(get("divisor", 1))
    answer: Answer
    if duals or u0 or divisor != 1:
        if tree or designs:
            raise MixedProofError("a tree, or a designed unit, does not go with duals")
        mix = None if portfolio is None else Mix(portfolio, divisor)
        answer = DualAnswer(status, mix, value, bound, duals, u0)
    elif tree or nodes or designs:
        answer = TreeAnswer(status, portfolio, value, bound, nodes, tree, designs)
    else:
        answer = Answer(status, portfolio, value, bound)
    return Certificate(index(fields["case"]), fields["kind"], answer)


def _design_fields(design: Design) -> dict[str, Any]:
    values = {name: exact_text(value) for name, value in design.values.items()}
    return {"set": design.production_set, "copies": spell_whole(design.copies), "values": values}


def _design(fields: dict[str, Any]) -> Design:
    values = {name: fraction(amount) for name, amount in fields["values"].items()}
    return Design(str(fields["set"]), values, whole(fields["copies"]))


def scan_records(
    file: BinaryIO,
    path: Path,
    end: int | None = None,
    longest: int = LONGEST_LINE,
    marks: int = MOST_MARKS,
) -> Iterator[tuple[dict[str, Any], int, int]]:
    """Yield each record's fields, with the offsets at which its tree starts and ends.

    Reading runs from the file's position to `end`. At each yield the file stands at the start of
    the tree, which is not read. A line may have `longest` bytes, and `marks` commas and opening
    brackets. `path` names the file in errors.
    """
    offset = file.tell()
    end = file.seek(0, 2) if end is None else end
    while offset < end:
        try:
            file.seek(offset)
            line = file.readline(longest)
            if not line.endswith(b"\n"):
                raise ValueError(
                    f"a line is cut short, or longer than the limit of {longest:,} bytes"
                )
            fields, start = read_json(line, marks), offset + len(line)
            if (stop := start + index(fields.get("tree", 0))) > end:
                raise ValueError("a tree is cut short")
        except MALFORMED as error:
            raise damaged(path, error, f" at byte {offset}") from None
        yield fields, start, (offset := stop)


def read_records(file: BinaryIO, path: Path) -> Iterator[Record]:
    """Yield each record from the file's position on, as its fields and the bytes of its tree."""
    return ((fields, file.read(stop - start)) for fields, start, stop in scan_records(file, path))


def portfolio_pairs(portfolio: Portfolio) -> list[tuple[int, int | str]]:
    """Return a portfolio as it is stored: (unit, copies) pairs in the order of the units."""
    return [(unit, spell_whole(copies)) for unit, copies in sorted(portfolio.items())]


def read_portfolio(pairs: Any) -> Portfolio:
    """Read stored (unit, copies) pairs. Raise ValueError if a unit is listed twice."""
    portfolio = {index(unit): whole(copies) for unit, copies in pairs}
    if len(portfolio) != len(pairs):
        raise ValueError("a portfolio lists a unit twice")
    return portfolio


def json_line(fields: dict[str, Any]) -> bytes:
    return _to_json(fields).encode() + b"\n"
