"""Finds the styles under which an .ods workbook shows a plain number as a duration."""

from xml.etree import ElementTree
from zipfile import ZipFile

from fdhcg.tables.cells.workbooks.archives import attributes, local, named

_DEEPEST = 8  # styles that inherit from one another


def duration_styles(archive: ZipFile) -> set[str]:
    """Name the styles that show a time, and those that are based on them.

    They are needed since LibreOffice stores a time as a plain number if its format has conditions.
    """
    timed: set[str] = set()
    based_on: dict[str, list[str]] = {}
    for part in {"styles.xml", "content.xml"} & set(archive.namelist()):
        with archive.open(part) as xml:
            for _, element in ElementTree.iterparse(xml):
                tag, about = local(element.tag), attributes(element)
                name = about.get("name", "")
                if tag == "table-row":  # the styles come before the cells
                    break
                if tag == "time-style":
                    timed.add(name)
                elif tag in ("number-style", "text-style"):
                    sections = map(attributes, named(element, "map"))
                    based_on[name] = [each.get("apply-style-name", "") for each in sections]
                elif tag == "style" and about.get("family") == "table-cell":
                    parent = about.get("parent-style-name", "")
                    based_on[name] = [about.get("data-style-name", parent)]
    for _ in range(_DEEPEST):
        timed |= {name for name, bases in based_on.items() if not timed.isdisjoint(bases)}
    return timed
