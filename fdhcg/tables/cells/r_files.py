"""Unpacks and parses R's .rds, .RData and .rda files, and chooses a table in them.

Only the parser of `rdata` is used. It gives a tree of plain values, so no code in a file is run.
"""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from importlib import import_module

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.wording import some
from fdhcg.tables import limits
from fdhcg.tables.cells.decoding import NO_SIGN_OF_DAMAGE, read_at_most
from fdhcg.tables.sheet import RawSheet

_WORKSPACE = re.compile(rb"RD[XAB][123]\r?\n[XAB]\r?\n")
# One object starts with its notation (big-endian, native or text) and the format's version.
_OBJECT = re.compile(rb"[XB]\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23](\r?\n\d{6}){2}\r?\n")
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_ZSTD = b"\x28\xb5\x2f\xfd"
_SUFFIXES = ".rds", ".rda", ".rdata"
_SAVE_AGAIN = "In R, save the data frame alone with saveRDS(), or with write.csv()."


def is_r_file(data: bytes, label: str) -> bool:
    """Whether these bytes are R's. The file's name counts only if they cannot be unpacked."""
    has_suffix = label.lower().endswith(_SUFFIXES)
    try:
        start = _unpacked(data, 32)
    except Exception:  # each decompressor has errors of its own
        return has_suffix and data.startswith(tuple(_COMPRESSIONS))
    return bool(_WORKSPACE.match(start) or _OBJECT.match(start)) or (
        has_suffix and data.startswith(_ZSTD)
    )


def read_r_file(data: bytes, label: str, options: ReadOptions, feedback: Feedback) -> RawSheet:
    """Read the table that --sheet names, or else the first. `tabs` can read the others later."""
    if data.startswith(_ZSTD):
        raise FdhcgError(
            f"{label}: an R file that is compressed with zstd cannot be read. {_SAVE_AGAIN}"
        )
    from rdata.parser import parse_data

    from fdhcg.tables.cells import r_objects

    with _damage_refused(label), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about the file's suffix
        data = _unpacked(data, limits.FILE_BYTES + 1)
        if len(data) > limits.FILE_BYTES:
            raise FdhcgError(
                f"{label}: unpacks to more than {limits.FILE_BYTES // 2**20} MiB, the limit."
            )
        is_workspace = _WORKSPACE.match(data) is not None
        data = re.sub(rb"\A(RDA\d)\r\n", rb"\1\n", data)  # as text is saved on Windows
        # Compact sequences stay unexpanded, since a few bytes may stand for billions of numbers.
        parsed = parse_data(data, expand_altrep=False)
        objects = r_objects.named_objects(parsed.object, is_workspace=is_workspace)
        kinds = {name: r_objects.describe(each) for name, each in objects.items()}
        tables = [name for name, each in objects.items() if r_objects.is_table(each)]

    def read(name: str) -> RawSheet:
        place = f"{label}, table {name!r}" if name else label
        with _damage_refused(place):
            reader = r_objects.TableReader(place, parsed.extra.encoding, options.encoding)
            cells = reader.columns(objects[name])
        return reader.sheet(cells, feedback)

    if not tables:
        held = [f"{name!r} ({kind})" if name else kind for name, kind in kinds.items()]
        raise FdhcgError(
            f"{label}: this R file holds {some(held) or 'nothing'}, but no data frame and no "
            f"matrix with column names. {_SAVE_AGAIN}"
        )
    chosen = _choose(tables, kinds, label, options.sheet, feedback)
    tabs: dict[str, Callable[[], RawSheet]] = {name: cache(partial(read, name)) for name in tables}
    return replace(tabs[chosen](), tabs=tabs if tables[1:] else {})


def _unpacked(data: bytes, most: int) -> bytes:
    """Give the first `most` bytes that a file holds, whether or not it is compressed."""
    for start, module in _COMPRESSIONS.items():
        if data.startswith(start):
            with import_module(module).open(io.BytesIO(data)) as file:
                return read_at_most(file, most)
    return data[:most]


@contextmanager
def _damage_refused(label: str) -> Iterator[None]:
    try:
        yield
    except NO_SIGN_OF_DAMAGE:
        raise
    except Exception as error:  # the library lets through whatever its parser raises
        reason = "it is damaged or cut short"
        if isinstance(error, RecursionError):
            reason = "its objects are too many, or nested too deeply"
        elif isinstance(error, NotImplementedError) or "RObjectType" in str(error):
            reason = f"it is damaged, or holds a kind of object that is not read: {error!s:.100}"
        raise FdhcgError(f"{label}: not a readable R file ({reason}). {_SAVE_AGAIN}") from None


def _choose(
    tables: list[str], kinds: dict[str, str], label: str, wanted: str | None, feedback: Feedback
) -> str:
    """Give the name of the table that is `wanted`, by its name or its number, or of the first."""
    listing = some(list(map(repr, tables)), 30)
    if wanted is None:
        if tables[1:]:
            feedback.warn(
                f"{label} has the tables {listing}. Reading {tables[0]!r}; choose another with "
                "--sheet."
            )
        return tables[0]
    if wanted in tables:
        return wanted
    if wanted in map(str, range(1, len(tables) + 1)):
        return tables[int(wanted) - 1]
    if tables == [""]:
        feedback.warn(f"{label} holds a single table, so --sheet has no effect on it.")
        return ""
    found = f"no table is named {wanted!r}"
    if wanted in kinds:
        found = f"{wanted!r} is {kinds[wanted]}, and no table"
    raise FdhcgError(f"{label}: {found}; it has {listing}.{suggestion(wanted, tables)}")
