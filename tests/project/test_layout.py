"""Test files stand alone, and the oracles owe nothing to the package."""

import ast

import pytest

from tests.support.paths import ROOT

TESTS = ROOT / "tests"


def imports_of(source, package):
    """The full name of everything that is imported, at any depth, as its parts."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else ()
            yield from ((*start, *module, alias.name) for alias in node.names)


def offences(folder, forbidden):
    paths = sorted(folder.rglob("*.py"))
    assert paths
    return [
        f"{path.relative_to(ROOT)} imports {'.'.join(name)}"
        for path in paths
        for name in imports_of(path.read_bytes(), path.parent.relative_to(ROOT).parts)
        if forbidden(name)
    ]


@pytest.mark.parametrize(
    "source",
    [
        "import tests.cli.test_check",
        "from tests.cli import test_check as other",
        "from . import test_check",
        "def late():\n    from ..cli import test_check",
    ],
)
def test_an_import_is_seen_however_it_is_written(source):
    assert list(imports_of(source, ("tests", "cli"))) == [("tests", "cli", "test_check")]


def test_nothing_imports_a_test_file():
    test_files = {path.stem for path in TESTS.rglob("test_*.py")}
    assert offences(TESTS, test_files.intersection) == []


def test_no_oracle_imports_the_package():
    """Nor does one import the support or the benchmarks, which would bring the package in."""

    def ours(name):
        return name[0] in ("fdhcg", "benchmarks", "tests") and name[:2] != ("tests", "oracles")

    assert offences(TESTS / "oracles", ours) == []


def test_each_test_file_opens_with_one_line_on_its_subject():
    for path in TESTS.rglob("test_*.py"):
        docstring = ast.get_docstring(ast.parse(path.read_bytes())) or ""
        assert len(docstring.splitlines()) == 1, path
