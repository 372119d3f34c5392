from collections import defaultdict

import pytest
from hypothesis import HealthCheck, settings

from fdhcg.cli.main import run
from tests.support.commands import Outcome
from tests.support.long_runs import representatives

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=24,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=360)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=8)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before -m selects by the marks
def pytest_collection_modifyitems(items):
    """Mark the cases of each grid long, but for a few that represent it."""
    grids = defaultdict(list)
    for item in items:
        if item.get_closest_marker("grid"):
            grids[item.path, item.originalname].append(item)
    for cases in grids.values():
        kept = representatives([case.callspec.params for case in cases])
        for position, case in enumerate(cases):
            if position not in kept:
                case.add_marker("long")


@pytest.fixture(autouse=True)
def work_in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture
def cli(capsys):
    """Runs a command in this process."""

    def invoke(*arguments):
        capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return invoke
