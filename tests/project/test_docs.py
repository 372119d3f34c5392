"""The manual's examples run, and print what it shows."""

import os
import re
import shlex
import shutil
import subprocess

import pytest

from tests.support.commands import COMMANDS, PROGRAM
from tests.support.paths import CONFIGS, DATA, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(text):
    return re.findall(r"^```(sh|console|python)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def in_a_shell(command):
    """All that a terminal of 80 columns would show, notes and warnings included."""
    if not shutil.which("bash"):
        pytest.skip("the examples are written for bash")
    script = f'fdhcg() {{ {shlex.join(PROGRAM)} "$@"; }}; exec 2>&1; {command}'
    settings = os.environ | {"COLUMNS": "80", "PYTHONUNBUFFERED": "1"}
    shown = subprocess.run(["bash", "-c", script], capture_output=True, text=True, env=settings)
    return re.sub(r"Compiling the search kernel.*\n", "", shown.stdout)


def sections(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.fixture
def run_command(cli):
    shutil.copytree(DATA, "data")
    shutil.copytree(CONFIGS, "configs")

    def run(line):
        outcome = cli(*shlex.split(line, comments=True)[1:])
        assert outcome.code == 0, outcome.err
        return outcome.out

    return run


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p.read_text())], ids=lambda p: p.name)
def test_examples(page, run_command):
    for language, block in blocks(page.read_text()):
        if language == "python":
            exec(block, {})
        elif language == "sh":
            for line in re.findall(r"^fdhcg .*", block, re.MULTILINE):
                run_command(line)
        else:
            commands = re.findall(r"^\$ (.*)", block, re.MULTILINE)
            assert "".join(f"$ {each}\n{in_a_shell(each)}" for each in commands) == block


@pytest.mark.parametrize("config", sorted(CONFIGS.glob("*.yaml")), ids=lambda path: path.name)
def test_the_command_in_each_config(config, run_command):
    assert run_command(re.search(r"^# +(fdhcg .*)", config.read_text(), re.MULTILINE)[1])


def test_links_lead_somewhere_and_every_option_is_mentioned():
    for page in PAGES:
        for file, section in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            assert not section or section in sections(target), (page.name, file, section)
    manual = "".join(page.read_text() for page in PAGES)
    flags = {p.opts[0] for command in COMMANDS.values() for p in command.params}
    assert [flag for flag in flags if flag.startswith("--") and flag not in manual] == []


def test_the_glossary_and_the_architecture_name_real_code():
    entries = re.findall(r"`([\w.]+)` in `([\w/]+\.py)`", (ROOT / "docs/glossary.md").read_text())
    assert len(entries) > 25
    for name, file in entries:
        assert re.search(rf"\b{name.rpartition('.')[2]}\b", (ROOT / "fdhcg" / file).read_text()), (
            name
        )
    for file in re.findall(r"`(\w+/[\w/]+\.py)`", (ROOT / "docs/architecture.md").read_text()):
        assert (ROOT / "fdhcg" / file).exists() or (ROOT / file).exists(), file
