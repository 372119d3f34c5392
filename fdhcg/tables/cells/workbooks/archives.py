"""Finds the parts of a zipped workbook, and reads their XML whatever its namespaces."""

import io
import posixpath
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile


def local(name: str) -> str:
    """Give the name of a tag or an attribute without its namespace."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """Give an element's attributes by their names without namespaces."""
    return {local(name): value for name, value in element.items()}


def named(root: Element, name: str) -> Iterator[Element]:
    """Find the elements of this name at any depth, in any namespace."""
    return (each for each in root.iter() if local(each.tag) == name)


class Archive:
    """An .xlsx or .xlsb file. Its lists of parts are read once, however many sheets it has."""

    def __init__(self, data: bytes) -> None:
        self._zip = ZipFile(io.BytesIO(data))
        # Letter case does not count in the name of a part.
        self._names = {name.lower(): name for name in self._zip.namelist()}
        links = self._targets("") if "_rels/.rels" in self._names else []
        self._main_name = _of_kind(links, "officeDocument") or "xl/workbook.xml"

    def main_part(self) -> bytes:
        """Read the part that lists the workbook's sheets."""
        return self._read(self._main_name)

    def book_part(self, kind: str) -> bytes:
        """Read a part of the whole workbook, such as "styles". It is empty if there is none."""
        name = _of_kind(self._links, kind)
        return self._read(name) if name else b""

    def sheet_part(self, key: str) -> bytes:
        """Read a sheet's part. `key` is the id by which the main part refers to it."""
        return self._read(self._names_by_key[key])

    @cached_property
    def _links(self) -> list[tuple[Element, str]]:
        return self._targets(self._main_name)

    @cached_property
    def _names_by_key(self) -> dict[str | None, str]:
        return {link.get("Id"): name for link, name in self._links}

    def _read(self, name: str) -> bytes:
        stored = self._names.get(name.lower())
        return self._zip.read(stored) if stored else b""

    def _targets(self, part: str) -> list[tuple[Element, str]]:
        """The parts that this one refers to, each with the reference."""
        folder, name = posixpath.split(part)
        root = ElementTree.fromstring(self._read(posixpath.join(folder, "_rels", f"{name}.rels")))
        return [
            (link, posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"))
            for link in named(root, "Relationship")
        ]


def _of_kind(links: list[tuple[Element, str]], kind: str) -> str | None:
    return next((name for link, name in links if link.get("Type", "").endswith(f"/{kind}")), None)
