"""The parts of a zipped workbook, and the XML in them, whatever its namespaces."""

import posixpath
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def named(root: Element, name: str) -> Iterator[Element]:
    return (each for each in root.iter() if local(each.tag) == name)


def main_part(archive: ZipFile) -> str:
    found = "_rels/.rels" in archive.namelist() and _part_of_kind(archive, "", "officeDocument")
    return found or "xl/workbook.xml"


def book_part(archive: ZipFile, kind: str) -> bytes:
    """The styles, say. Empty if the workbook has none."""
    name = _part_of_kind(archive, main_part(archive), kind)
    return _read(archive, name) if name else b""


def sheet_part(archive: ZipFile, key: str) -> bytes:
    parts = {link.get("Id"): part for link, part in _targets(archive, main_part(archive))}
    return _read(archive, parts[key])


def _read(archive: ZipFile, name: str) -> bytes:
    """Letter case does not count in the name of a part."""
    stored = {each.lower(): each for each in archive.namelist()}.get(name.lower())
    return archive.read(stored) if stored else b""


def _part_of_kind(archive: ZipFile, source: str, kind: str) -> str | None:
    links = _targets(archive, source)
    return next((part for link, part in links if link.get("Type", "").endswith(f"/{kind}")), None)


def _targets(archive: ZipFile, part: str) -> list[tuple[Element, str]]:
    """The parts that this one refers to, each with the reference."""
    folder, name = posixpath.split(part)
    root = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return [
        (link, posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"))
        for link in named(root, "Relationship")
    ]
