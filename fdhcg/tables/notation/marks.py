"""Reads the marks, such as (I) and (O), by which a column's title states its role."""

import re
from dataclasses import dataclass
from typing import Literal

from fdhcg.model.patterns import deferred
from fdhcg.tables import limits
from fdhcg.tables.sheet import half_width

Role = Literal["input", "bad", "output"]


@dataclass(frozen=True, repr=False)
class Mark:
    """What a title says of its column. A `fixed` variable is beyond the unit's control."""

    role: Role
    name: str  # the title without the mark
    fixed: bool = False


def _pattern(text: str) -> re.Pattern[str]:
    return deferred(text, re.IGNORECASE | re.DOTALL)


# The tags of EMS and DEA-Solver. N is for non-discretionary, or non-controllable.
_TAGS: dict[str, tuple[Role, bool]] = {
    "i": ("input", False),
    "o": ("output", False),
    "ogood": ("output", False),
    "obad": ("bad", False),
    **dict.fromkeys(("in", "ind", "inc"), ("input", True)),
    **dict.fromkeys(("on", "ond", "onc"), ("output", True)),
}
_TAG = "|".join(_TAGS)
_TAGGED = (
    _pattern(r"[({]\s*(?P<tag>[io])\s*[)}]\s*(?P<after>.*)"),
    _pattern(r"(?P<before>.*?)\s*[({]\s*(?P<tag>[io]|o ?good|o ?bad)\s*[)}]"),
    _pattern(rf"\(\s*(?P<tag>{_TAG}|o good|o bad)\s*\)\s*(?P<after>.*)"),
    _pattern(rf"(?P<before>.*?)\s*\{{\s*(?P<tag>{_TAG})\s*\}}\s*(?P<after>.*)"),
)
# `length (in)` is in inches, so this form needs capitals, and a header that uses such tags.
_TRAILING_TAG = deferred(rf"(?P<before>.*?)\s*\(\s*(?P<tag>{_TAG.upper()})\s*\)", re.DOTALL)
_NAMED: dict[Role, re.Pattern[str]] = {
    "input": _pattern(r"in(?:put)?_(?P<name>.+)|input ?\d*|x_?\d*|i\d+"),
    "output": _pattern(r"out(?:put)?_(?P<name>.+)|output ?\d*|y_?\d*|o\d+"),
}


def _loosely(letters: str, short: str, words: str, unspaced: str) -> str:
    """Build the pattern of one role's loose marks.

    `letters` and `short` are its abbreviations, `words` its names, and `unspaced` its names in
    scripts that have no spaces. A group that matches holds the title without the mark.
    """
    word = rf"(?:{words}|{unspaced})"
    return (
        rf"(?:{letters}|{short}|{word})[ _.-]?\d+|{word}"
        rf"|(?:{letters}|{short})[_.:]\s*(?P<a>.+)"
        rf"|{word}(?: ?\d+)?[ _.:-]+(?P<b>.+)"
        rf"|[(\[{{]\s*(?:{letters[0]}|{word})\s*[)\]}}]\s*(?P<c>.*)"
        rf"|(?P<d>.+?)\s*(?:\[{letters[0]}\]|[(\[{{]\s*{word}\s*[)\]}}])"
        rf"|(?P<e>.+?)(?:_{short}|[ _.-]{word})"
        rf"|.*(?:{unspaced}).*"
    )


# Bad outputs come first, since their words hold those for outputs. These are slow to
# compile, and most tables never need them.
_LOOSE: dict[Role, str] = {
    "bad": _loosely(
        "bad",
        "bad",
        r"bads?|(?:bad|undesirable)[ _-]?outputs?|undesirable",
        "非期望[产產]出|非合意[产產]出|[坏壞][产產]出",
    ),
    "input": _loosely(
        "i|x",
        "inp?",
        "inputs?|insumos?|entradas?|entr[ée]es?|intrants?|eingaben?|einsatz|ingress[oi]|girdi"
        "(?:ler)?|nak[łl]ady?|vstupy?|masukan|вход[ыа]?|вхід|ورودی|نهاده|مدخلات|المدخلات|đầu vào",
        "投入|输入|輸入|入力|투입|입력",
    ),
    "output": _loosely(
        "o|y",
        "outp?",
        "outputs?|(?:good|desirable)[ _-]?outputs?|productos?|produtos?|salidas?|sa[íi]das?"
        "|sorties?|extrants?|ausgabe|ausbringung|uscit[ae]|[çc][ıi]kt[ıi](?:lar)?|efekty?"
        "|v[ýy]stupy?|keluaran|выход[ыа]?|выпуск|вихід|خروجی|ستانده|مخرجات|المخرجات|đầu ra",
        "产出|產出|産出|输出|輸出|出力|산출|출력",
    ),
}
_NO_QUANTITY = _pattern(
    r"price|prix|preis|precio|preço|(?<![a-z])ratio(?![a-z])|价格|価格|가격|цена"
)
_OTHER_TAG = deferred(
    r"[bB]_?\d+|[(\[{]\s*[A-Za-z][A-Za-z -]{0,8}[)\]}].*|.*\{\s*[A-Za-z]{1,8}\s*\}.*"
    r"|.*[(\[]\s*[IO](?:[A-Z]{0,2}|[A-Z]*(?i:good|bad))\s*[)\]]",
    re.DOTALL,
)
# The words of a band's label that say nothing of the role, and those that make it a fixed one.
_FILLER = _pattern(
    r"\b(?:variables?|variablen|vars?|data|indicators?|factors?|measures?|items?|quantit(?:y|ies)"
    r"|discretionary|controllable|de)\b|\((?:[xybs]|good|desirable)\)|[:*]"
)
_FIXED = _pattern(r"\b(?:non[ -]?(?:discretionary|controllable)|uncontrollable|(?:quasi-)?fixed)\b")


def read_marks(titles: list[str]) -> list[Mark | None]:
    """Read the strict marks of a header, with None for each title that has none."""
    marks = list(map(read_mark, titles))
    if any(mark and title[-1] in ")）" for mark, title in zip(marks, titles, strict=True)):
        return [m or _tagged(_TRAILING_TAG, t) for m, t in zip(marks, titles, strict=True)]
    return marks


def read_mark(title: str) -> Mark | None:
    """Read a strict mark, such as `(I) staff`, `staff {I}`, `in_staff` or `x1`."""
    for pattern in _TAGGED:
        if mark := _tagged(pattern, title):
            return mark
    for role, pattern in _NAMED.items():
        if found := _match(pattern, title):
            return Mark(role, found["name"] or title)
    return None


def read_loose_mark(title: str) -> Mark | None:
    """Read a mark such as `staff input`, which may also be there by chance.

    It counts only if neither the options nor the strict marks give the inputs and the outputs.
    """
    if _NO_QUANTITY.search(title):
        return None
    marks = [
        Mark(role, next(filter(None, found.groups()), title))
        for role, pattern in _LOOSE.items()
        if (found := _match(_pattern(pattern), title))
    ]
    # A title such as `input to output` says both.
    return marks[0] if len(marks) == 1 or (marks and marks[0].role == "bad") else None


def read_band_label(text: str) -> Mark | None:
    """Read a label above the titles, such as `Inputs` or `Undesirable output variables`.

    One with any further word, as `Output targets` has, gives no role.
    """
    text, fixed = _FIXED.subn("", half_width(text[: limits.NAME_LENGTH]))
    text = " ".join(_FILLER.sub(" ", text).replace("()", "").split()).strip("-_ ")
    if _match(_pattern(r"outputs? ?[(,-] ?(?:bad|undesirable)\)?"), text):
        text = "bad"
    mark = read_mark(text) or read_loose_mark(text)
    if mark is None or mark.name != text:
        return None
    return Mark(mark.role, text, mark.fixed or bool(fixed))


def looks_marked(title: str) -> bool:
    """Whether a title has a loose mark, or something like a mark that is not understood."""
    return bool(read_loose_mark(title) or _match(_OTHER_TAG, title) or _match(_TRAILING_TAG, title))


def _match(pattern: re.Pattern[str], title: str) -> re.Match[str] | None:
    return pattern.fullmatch(half_width(title)) if len(title) <= limits.NAME_LENGTH else None


def _tagged(pattern: re.Pattern[str], title: str) -> Mark | None:
    found = _match(pattern, title)
    tag = _TAGS.get(found["tag"].casefold().replace(" ", "").replace("ı", "i")) if found else None
    if found is None or tag is None:
        return None
    name = " ".join(filter(None, map(found.groupdict().get, ("before", "after"))))
    return Mark(tag[0], name or title, tag[1])


def bare_name(title: str) -> str:
    """Give a title without its strict mark."""
    mark = read_mark(title)
    return mark.name if mark else title
