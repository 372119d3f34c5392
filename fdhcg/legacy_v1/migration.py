"""Reads the certificates of format 1 as answers to today's questions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from fdhcg.certificates.record_format import Certificate, Record, decode
from fdhcg.certificates.values import whole
from fdhcg.model.answer import Answer, DualAnswer, TreeAnswer, designs_of

MOST_RECORDS_OF_A_UNIT = 2

_RENAMED = {"unit": "case", "score": "t"}
_LATER_KEYS = {"case", "t", "divisor", "fee"}


def migrate(records: Sequence[Record], sign: int) -> list[Certificate]:
    """Turn one unit's records into today's certificates.

    The records hold θ or φ, where an answer holds t, which is `sign` times that. A score's record
    also holds its duals, which become a certificate of their own.
    """
    if len(records) > MOST_RECORDS_OF_A_UNIT:
        raise ValueError("it has more certificates than a score and its super-efficiency")
    migrated: list[Certificate] = []
    for fields, tree in records:
        if fields["kind"] not in ("score", "super") or not _LATER_KEYS.isdisjoint(fields):
            raise ValueError("a certificate is not of a kind that format 1 has")
        if fields["status"] == "optimal" and fields["bound"] is None:
            raise ValueError("an optimal score has no bound")
        renamed = {_RENAMED.get(key, key): value for key, value in fields.items()}
        case, topic, read = decode(renamed | {"prices": None}, tree)
        value, bound = (None if each is None else sign * each for each in (read.value, read.bound))
        answer = replace(read, value=value, bound=bound)
        if topic == "score":
            migrated.append(Certificate(case, topic, answer))
            # Duals came without a portfolio, so they were never shown to be optimal.
            duals = tuple(map(whole, fields.get("prices") or ()))
            unproven = DualAnswer("limit", duals=duals) if duals else Answer("limit")
            migrated.append(Certificate(case, "duals", unproven))
        elif not (migrated and _needs_no_question(migrated[0], answer)):
            migrated.append(Certificate(case, topic, answer))
    return migrated


def asked_of(records: Iterator[Record], sign: int, *, scaled: bool) -> list[Certificate]:
    """Return one unit's certificates, for just the questions that would be asked of it today.

    `scaled` says whether the unit has anything to scale. If it has not, no duals are asked for, so
    an empty certificate of duals is dropped.
    """
    migrated = migrate(list(islice(records, MOST_RECORDS_OF_A_UNIT + 1)), sign)
    return [
        each
        for each in migrated
        if scaled or each.topic != "duals" or isinstance(each.answer, DualAnswer)
    ]


def _needs_no_question(score: Certificate, again: Answer) -> bool:
    """Tell whether a super-efficiency record merely repeats the score.

    Format 1 wrote such a record for a unit that is not in its own portfolio. Today that unit's
    super-efficiency is not asked for.
    """
    first = score.answer
    outside = first.status == "optimal" and score.case not in (first.portfolio or ())
    has_tree = isinstance(again, TreeAnswer) and again.tree
    return outside and _claims(first) == _claims(again) and not has_tree


def _claims(answer: Answer) -> tuple[object, ...]:
    """Return all that an answer says, without its tree."""
    nodes = answer.nodes if isinstance(answer, TreeAnswer) else 0
    return answer.status, answer.portfolio, answer.value, answer.bound, nodes, designs_of(answer)
