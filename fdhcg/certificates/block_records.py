"""Writes and reads the records of a whole block of optimal answers on a convex hull.

They are ordinary records, as record_format.py defines them. Only those that are spelt just as they
are written here can be read here, and any other is left to `record_format.decode`.
"""

import json
import re
from collections.abc import Iterable, Sequence
from itertools import chain, repeat
from typing import NamedTuple

from fdhcg.certificates.values import whole_texts
from fdhcg.model.blocks import AnswerBlock
from fdhcg.model.packed import joined_in_runs

_PLACE = rb"(?:0|[1-9][0-9]{0,8})"
_SIZE = rb'(?:0|[1-9][0-9]{0,15}|"0x[0-9a-f]{1,200}")'
_SIGNED = rb'(?:-?[1-9][0-9]{0,15}|"-?0x[0-9a-f]{1,200}")'
_PAIR = rb"\[%b,%b\]" % (_PLACE, _SIZE)


class StoredBlock(NamedTuple):
    """The numbers of some records, not yet checked.

    `duals` has those of each case in turn. `units` and `parts` have all portfolios end to end, and
    `counts` their lengths.
    """

    cases: list[int]
    duals: list[int]
    u0: list[int]
    counts: list[int]
    units: list[int]
    parts: list[int]
    divisors: list[int]


def encode_block(topic: str, answers: AnswerBlock) -> list[bytes]:
    """Return the record of each answer of a block, just as `Certificate.encode` writes it."""
    held, parts, divisors = answers.portfolios.lists
    pairs = zip(chain.from_iterable(held), whole_texts(chain.from_iterable(parts)), strict=True)
    portfolios = joined_in_runs([f"[{unit},{part}]" for unit, part in pairs], map(len, held), ",")
    *duals, u0 = map(whole_texts, answers.duals)
    prices = map(",".join, zip(*duals, strict=True))
    fees = ["" if each == "0" else f',"fee":{each}' for each in u0]
    rows = zip(answers.units, portfolios, prices, fees, whole_texts(divisors), strict=True)
    fixed = _kind_and_status(topic)
    return [
        f'{{"case":{case},{fixed},"portfolio":[{portfolio}],"prices":[{each}]{fee},'
        f'"divisor":{divisor}}}\n'.encode()
        for case, portfolio, each, fee, divisor in rows
    ]


def decode_block(lines: Iterable[bytes], topic: str, rows: int) -> StoredBlock | None:
    """Read those of the lines that are optimal answers of this topic. None if there are none."""
    record = re.compile(
        rb'\{"case":(%b),%b,"portfolio":\[((?:%b(?:,%b){0,%d})?)\],'
        % (_PLACE, re.escape(_kind_and_status(topic).encode()), _PAIR, _PAIR, rows + 1)
        + rb'"prices":\[(%b(?:,%b){%d})\](?:,"fee":(%b))?,"divisor":(%b)\}\n'
        % (_SIZE, _SIZE, rows - 1, _SIGNED, _SIZE)
    )
    if not (found := [each.groups(b"0") for each in map(record.fullmatch, lines) if each]):
        return None
    cases, portfolios, duals, u0, divisors = zip(*found, strict=True)
    counts, pairs = [each.count(b"[") for each in portfolios], _numbers(portfolios)
    return StoredBlock(
        _numbers(cases),
        _numbers(duals),
        _numbers(u0),
        counts,
        pairs[0::2],
        pairs[1::2],
        _numbers(divisors),
    )


def _numbers(lists: Sequence[bytes]) -> list[int]:
    texts = b",".join(lists).translate(None, b'"[]').replace(b",", b" ").split()
    return list(map(int, texts, repeat(0)))


def _kind_and_status(topic: str) -> str:
    return f'"kind":{json.dumps(topic)},"status":"optimal"'
