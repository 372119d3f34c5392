"""The single files that fdhcg writes, and how to tell an earlier one from a user's own work.

People go on to edit workbooks and charts, so those carry a seal: a digest of their content, which
no longer fits once they are changed. Those of versions up to 0.3.0 have none, and are known by
traits that an editor does not keep when it saves.
"""

import hashlib
import io
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

SEAL_PREFIX = "fdhcg seal "

_MOST_BYTES_READ = 64 * 2**20
_UNREADABLE = (OSError, ValueError, LookupError, EOFError, RuntimeError, SyntaxError)
_DAMAGED_ZIP = (BadZipFile, zlib.error)

_PROPERTIES = "docProps/core.xml"
_UNSEALED_PART = re.compile(
    r"\[Content_Types\]\.xml|_rels/\.rels|docProps/(core|app)\.xml|xl/_rels/workbook\.xml\.rels"
    r"|xl/(workbook|sharedStrings|styles|theme/theme1|worksheets/sheet\d+)\.xml"
)
_UNSEALED_CHART = re.compile(
    rb'<svg xmlns="http://www\.w3\.org/2000/svg" ('
    rb'viewBox="[\d ]+" width="480" height="\d+" font-family="Helvetica, Arial, sans-serif" '
    rb'font-size="12" role="img" aria-label="Input mixes for the outputs of '
    rb'|width="[\d.]+" height="[\d.]+" font-family="system-ui, sans-serif">\s+<rect [^>]+>\s+'
    rb"<text [^>]+>Input mixes that deliver the outputs of )"
)
_CHART_WITHOUT_PANELS = re.compile(rb'<svg [^>]+ aria-label=""><desc></desc><rect [^>]+></rect>')


class FileKind(NamedTuple):
    """A kind of file that fdhcg writes, which messages call by its `noun`.

    `recognises` tells whether a file is of this kind, and still as fdhcg wrote it.
    """

    noun: str
    recognises: Callable[[Path], bool]

    def may_replace(self, path: Path) -> bool:
        """Tell whether the file is ours, or is empty, as one that `mktemp` made is."""
        try:
            return not path.stat().st_size or self.recognises(path)
        except (*_UNREADABLE, *_DAMAGED_ZIP):
            return False


def sealed_workbook(workbook: bytes) -> bytes:
    """Complete the seal of a workbook that has SEAL_PREFIX among its properties."""
    packed = io.BytesIO()
    with ZipFile(io.BytesIO(workbook)) as source, ZipFile(packed, "w") as target:
        for part in source.infolist():
            data = source.read(part)
            if part.filename == _PROPERTIES:
                data = data.replace(SEAL_PREFIX.encode(), _workbook_seal(source))
            target.writestr(part, data, ZIP_DEFLATED, compresslevel=3)
    return packed.getvalue()


def _workbook_seal(archive: ZipFile) -> bytes:
    parts = (part for part in archive.infolist() if part.filename != _PROPERTIES)
    return _seal(repr(sorted((part.filename, part.file_size, part.CRC) for part in parts)).encode())


def _seal(content: bytes) -> bytes:
    return (SEAL_PREFIX + hashlib.sha256(content).hexdigest()[:32]).encode()


def _is_our_workbook(path: Path) -> bool:
    with ZipFile(path) as archive:

        def read(name: str) -> bytes:
            with archive.open(name) as part:
                return part.read(_MOST_BYTES_READ)

        properties = read(_PROPERTIES) if _PROPERTIES in archive.namelist() else b""
        if SEAL_PREFIX.encode() in properties:
            return _workbook_seal(archive) in properties
        # Saving dates the properties or the parts, and most programs add parts of their own.
        return (
            (not properties or b">1980-01-01T00:00:00Z</dcterms:modified>" in properties)
            and all(part.date_time[0] == 1980 for part in archive.infolist())
            and all(map(_UNSEALED_PART.fullmatch, archive.namelist()))
            and b'<sheets><sheet name="summary" ' in read("xl/workbook.xml")
            and re.search(rb">fdhcg 0\.[23]\.0</t>", read("xl/sharedStrings.xml")) is not None
        )


def sealed_chart(svg: bytes) -> bytes:
    """Return the SVG image with its seal, in a comment before it."""
    return b"<!-- " + _seal(svg) + b" -->" + svg


def _is_our_chart(path: Path) -> bool:
    with path.open("rb") as file:
        data = file.read(_MOST_BYTES_READ)
    if data == sealed_chart(data.partition(b" -->")[2]):
        return True
    is_empty = _CHART_WITHOUT_PANELS.fullmatch(data.removesuffix(b"</svg>"))
    return bool(_UNSEALED_CHART.match(data) or is_empty)


def _is_our_junit_file(path: Path) -> bool:
    """Tell whether the file holds only our results. Another program's have other class names."""
    with path.open("rb") as file:
        root = ElementTree.fromstring(file.read(_MOST_BYTES_READ))
    classes = {case.get("classname") for case in root.iter("testcase")}
    return root.tag == "testsuites" and len(root) == 1 and classes == {"fdhcg"}


WORKBOOK = FileKind("workbook", _is_our_workbook)
CHART = FileKind("chart", _is_our_chart)
JUNIT_FILE = FileKind("JUnit file", _is_our_junit_file)
