"""Recognises a legacy code page from the few names that a table holds."""

import re
import unicodedata
import warnings
from itertools import islice

WESTERN = "cp1252"

_LATIN = "cp1250", "cp1254", "cp1257"
_ALPHABETS = "cp1251", "koi8-r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"
# Each with the national standard whose first part holds the everyday characters, and its end.
_EAST_ASIAN = {
    "gb18030": ("gb2312", b"\xd8"),
    "cp932": ("euc-jp", b"\xd0"),
    "euc-jp": ("euc-jp", b"\xd0"),
    "cp949": ("euc-kr", b"\xc9"),
    "big5": ("big5", b"\xc7"),
}
# The second byte of an East Asian character may be any of @ to ~.
_WORD = re.compile(rb"[@-~\x80-\xff]{2,}")
_RUN = re.compile(rb"[\x80-\xff](?:[@-~]?[\x80-\xff])+")
_SAMPLE_BYTES, _SAMPLE_WORDS = 2**22, 300
# How far a code page must lead the next. Western text with accents is too common to risk.
_LEAD, _LEAD_OVER_WESTERN = 1.2, 1.75


def detect_code_page(data: bytes) -> str | None:
    """Name the code page of text that is not UTF-8. None if the bytes leave doubt."""
    found = (word for word in _WORD.findall(data[:_SAMPLE_BYTES]) if not word.isascii())
    words = list(islice(dict.fromkeys(found), _SAMPLE_WORDS))
    sample = b" ".join(words)
    high = sum(byte > 127 for byte in sample)
    if high < 4:
        return None
    # Latin scripts have an accent here and there; in the others every letter is beyond ASCII.
    latin = sum(len(run) for run in _RUN.findall(sample) if len(run) > 2) < len(sample) / 3
    pages = _LATIN if latin else (*_ALPHABETS, *_EAST_ASIAN)
    candidates = [page for page in pages if _reads_as_words(words, page, latin=latin)]
    if not candidates:
        return None
    if latin or _reads_as_words(words, WESTERN, latin=True):
        candidates.append(WESTERN)
    if len(candidates) == 1:
        return candidates[0]
    ranked = [*_ranked(sample, candidates), (0.0, WESTERN), (0.0, WESTERN)]
    (best, page), (second, _) = ranked[:2]
    western = next(confidence for confidence, each in ranked if each == WESTERN)
    return page if best > max(_LEAD * second, _LEAD_OVER_WESTERN * western) else None


def _ranked(sample: bytes, pages: list[str]) -> list[tuple[float, str]]:
    """Give chardet's confidence in each of these code pages, the highest first."""
    import chardet

    by_text = {sample.decode(page, "replace"): page for page in pages}
    with warnings.catch_warnings(action="ignore"):  # that none of the pages fits
        guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=pages)
    return [
        (guess["confidence"], by_text[text])
        for guess in guesses
        if guess["encoding"] and (text := sample.decode(guess["encoding"], "replace")) in by_text
    ]


def _reads_as_words(words: list[bytes], page: str, *, latin: bool) -> bool:
    """Whether a code page makes words of these, and not symbols or stray capitals."""
    texts = [word.decode(page, "replace") for word in words]
    if page in _EAST_ASIAN:
        standard, end = _EAST_ASIAN[page]
        codes = [c.encode(standard, "ignore") for t in texts for c in t if not c.isascii()]
        everyday = sum(b"\xa1" <= code < end for code in codes)
        return "\ufffd" not in "".join(texts) and everyday > 0.7 * len(codes)
    return sum(_is_word(text, latin=latin) for text in texts) >= 0.8 * len(texts)


def _is_word(text: str, *, latin: bool) -> bool:
    kinds = "".join(unicodedata.category(c) for c in text.strip("«»“”„’№\xa0"))
    beyond_ascii = "".join("-" if c.isascii() else "+" for c in text if c.isalpha())
    return re.search(r"LlLu(?:Lu|\Z)|\AM|So|No|Cc", kinds) is None and (
        "++++" not in beyond_ascii if latin else "-" not in beyond_ascii or "_" in text
    )
