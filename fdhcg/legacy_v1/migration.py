"""Reads the certificates of format 1 as answers to today's questions."""

from collections.abc import Iterator, Sequence
from itertools import islice

from fdhcg.certificates.record_format import Certificate, Record, decode
from fdhcg.model.question import Answer

MOST_RECORDS_OF_A_UNIT = 2

_RENAMED = {"unit": "case", "score": "t"}
_LATER_KEYS = {"case", "t", "divisor", "fee"}


def migrate(records: Sequence[Record], sign: int) -> list[Certificate]:
    """One unit's records. They hold θ or φ, where an answer holds t: `sign` times that."""
    if len(records) > MOST_RECORDS_OF_A_UNIT:
        raise ValueError("it has more certificates than a score and its super-efficiency")
    migrated: list[Certificate] = []
    for fields, tree in records:
        if fields["kind"] not in ("score", "super") or not _LATER_KEYS.isdisjoint(fields):
            raise ValueError("a certificate is not of a kind that format 1 has")
        if fields["status"] == "optimal" and fields["bound"] is None:
            raise ValueError("an optimal score has no bound")
        renamed = {_RENAMED.get(key, key): value for key, value in fields.items()}
        case, topic, read = decode(renamed, tree)
        value, bound = (None if each is None else sign * each for each in (read.value, read.bound))
        answer = read._replace(value=value, bound=bound, duals=())
        if topic == "score":
            migrated.append(Certificate(case, topic, answer))
            # Duals came without a portfolio, so they were never shown to be optimal.
            duals = Answer("limit", None, None, None, duals=read.duals)
            migrated.append(Certificate(case, "duals", duals))
        elif not (migrated and _needs_no_question(migrated[0], answer)):
            migrated.append(Certificate(case, topic, answer))
    return migrated


def asked_of(records: Iterator[Record], sign: int, *, scaled: bool) -> list[Certificate]:
    """Where nothing is scaled, there is an empty place for duals, which are not asked for."""
    migrated = migrate(list(islice(records, MOST_RECORDS_OF_A_UNIT + 1)), sign)
    return [each for each in migrated if scaled or each.topic != "duals" or each.answer.duals]


def _needs_no_question(score: Certificate, again: Answer) -> bool:
    """A unit that is not in its own portfolio had its score repeated as its super-efficiency."""
    first = score.answer
    outside = first.status == "optimal" and score.case not in (first.portfolio or ())
    return outside and first._replace(tree=None) == again._replace(tree=None) and not again.tree
