"""The outcome of `check` as JUnit XML."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from xml.etree import ElementTree

from fdhcg.model.text import printable


@dataclass
class Case:
    """The outcome for one table of a suite. It passed if it has no differences and no error."""

    name: str
    seconds: float = 0.0
    differences: list[str] = field(default_factory=list)
    error: str | None = None


def junit_xml(suite: str, cases: Sequence[Case]) -> bytes:
    root = ElementTree.Element("testsuites")
    counts = {
        "tests": len(cases),
        "failures": sum(bool(case.differences) for case in cases),
        "errors": sum(case.error is not None for case in cases),
    }
    element = ElementTree.SubElement(
        root,
        "testsuite",
        {name: str(count) for name, count in counts.items()},
        name=printable(suite),
    )
    for case in cases:
        test = ElementTree.SubElement(
            element,
            "testcase",
            classname="fdhcg",
            name=printable(case.name),
            time=f"{case.seconds:.3f}",
        )
        for tag, lines in (
            ("failure", case.differences),
            ("error", (case.error or "").splitlines()),
        ):
            if lines:
                detail = ElementTree.SubElement(test, tag, message=printable(lines[0]))
                detail.text = "\n".join(map(printable, lines))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))
