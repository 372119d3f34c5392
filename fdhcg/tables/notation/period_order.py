"""The order of a panel's periods, where it can be told from their labels."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fdhcg.model.labels import numeric_order
from fdhcg.model.patterns import deferred
from fdhcg.tables.notation.kinds import season_start
from fdhcg.tables.notation.vocabulary import plain_letters

_MONTHS = """
    january february march april may june july august september october november december
    enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
    janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro
    janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre
    januar februar marz april mai juni juli august september oktober november dezember
    gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
    januari februari maart april mei juni juli augustus september oktober november december
    januari februari maret april mei juni juli agustus september oktober november desember
    januari februari mars april maj juni juli augusti september oktober november december
    styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien
    ocak subat mart nisan mayis haziran temmuz agustos eylul ekim kasim aralik
    январь февраль март апрель маи июнь июль август сентябрь октябрь ноябрь декабрь
    一月 二月 三月 四月 五月 六月 七月 八月 九月 十月 十一月 十二月
"""
# Words of one rank share a line.
_STAGES = """
    before pre pretest baseline antes avant vor vorher prima до 前 之前
    during mid midline durante pendant wahrend
    after post posttest endline despues depois apres nach nachher dopo после 后 後 之后
"""
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx"
_ORDINAL_END = deferred(r"(?<=\d)(st|nd|rd|th|er|eme|e|o|a)\b")
_SHORT_YEAR = deferred(r"(?<=[fcas]y)[-_ '\u2019]{0,2}(\d\d)(?!\d)", re.IGNORECASE)
_PART = deferred(r"[0-9]{1,30}|[^\W\d_]+")
# Larger divisions of time come first.
_YEAR, _MONTH, _STAGE, _NUMBER, _TEXT = range(5)

_Part = tuple[int, int | str]


class Order(NamedTuple):
    """Periods from first to last, and whether their labels leave no doubt of that order."""

    periods: list[str]
    is_sure: bool


def likely_order(labels: Sequence[str]) -> Order:
    """Put distinct labels in the order of time. If they tell none, their given order stays."""
    parts = [_parts(label) for label in _with_full_years(labels)]
    if turned := _over_a_turn(labels, parts):
        return Order(turned, False)
    if order := numeric_order(labels) or _by_parts(labels, parts) or _by_seasons(labels):
        return Order(order, True)
    return Order(list(labels), False)


def _with_full_years(labels: Sequence[str]) -> list[str]:
    """Write FY18 as FY2018. Where FY01 is present too, FY99 becomes FY1999."""
    earliest = min(map(int, _SHORT_YEAR.findall("\n".join(labels))), default=0)

    def in_full(year: re.Match[str]) -> str:
        return ("19" if int(year[1]) > earliest + 50 else "20") + year[1]

    return [_SHORT_YEAR.sub(in_full, label) for label in labels]


def _parts(label: str) -> list[_Part]:
    """Split a label into its numbers and words, each with its kind, such as year or month."""
    return list(map(_read_part, _PART.findall(_ORDINAL_END.sub("", plain_letters(label)))))


@lru_cache(maxsize=1024)
def _read_part(word: str) -> _Part:
    if word.isascii() and word.isdigit():
        return _YEAR if len(word) == 4 and word[:2] in ("19", "20") else _NUMBER, int(word)
    for rank, line in enumerate(_STAGES.strip().splitlines()):
        if word in line.split():
            return _STAGE, rank
    if word in _ROMAN.split():
        return _NUMBER, _ROMAN.split().index(word) + 1
    names = enumerate(_MONTHS.split())
    months = {at % 12 for at, name in names if name == word or (word[2:] and name.startswith(word))}
    return (_MONTH, months.pop()) if len(months) == 1 else (_TEXT, word)


def _by_parts(labels: Sequence[str], parts: Sequence[list[_Part]]) -> list[str] | None:
    """Sort labels that have one pattern and differ in numbers, as `wave 9` and `wave 10` do."""
    if len({tuple(kind for kind, _ in each) for each in parts}) > 1:
        return None
    varying = [at for at, column in enumerate(zip(*parts, strict=True)) if len(set(column)) > 1]
    kinds = [parts[0][at][0] for at in varying]
    # Without a year to lead them, nothing says which of two parts is the larger.
    if _TEXT in kinds or (kinds[1:] and _YEAR not in kinds):
        return None
    if kinds.count(_NUMBER) > 1 and kinds[0] != _YEAR:
        return None
    varying.sort(key=lambda at: parts[0][at][0])
    keys = {
        label: tuple(each[at] for at in varying) for label, each in zip(labels, parts, strict=True)
    }
    return sorted(labels, key=keys.__getitem__) if len(set(keys.values())) == len(keys) else None


def _by_seasons(labels: Sequence[str]) -> list[str] | None:
    """Sort seasons such as 98/99 and 99/00. Two-digit years must span less than fifty."""
    starts = {label: start for label in labels if (start := season_start(label)) is not None}
    if len(set(starts.values())) < len(labels):
        return None
    if max(starts.values(), default=100) >= 100:
        in_full = min(starts.values(), default=0) >= 100
        return sorted(labels, key=starts.__getitem__) if in_full else None
    for first in starts.values():
        years = {label: (start - first) % 100 for label, start in starts.items()}
        if max(years.values()) < 50:
            return sorted(labels, key=years.__getitem__)
    return None


def _over_a_turn(labels: Sequence[str], parts: Sequence[list[_Part]]) -> list[str] | None:
    """Order months that run on into a new year, or years like 99 and 00. Otherwise None."""
    if all(len(each) == 1 and each[0][0] == _MONTH for each in parts):
        months = [int(each[0][1]) for each in parts]
        in_a_row = all((later - earlier) % 12 == 1 for earlier, later in pairwise(months))
        return list(labels) if in_a_row and months != sorted(months) else None
    if all(label.isascii() and label.isdigit() and len(label) <= 2 for label in labels):
        years = sorted(labels, key=lambda label: (int(label) + 50) % 100)
        late, early = int(years[0]), int(years[-1])
        if late > early and late - early > 50 and any(int(year) > 89 for year in years):
            return years
    return None
