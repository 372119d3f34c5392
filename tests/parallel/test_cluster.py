"""A real Dask scheduler and worker processes, on loopback."""

import socket
from pathlib import Path

import pytest

import fdhcg
from benchmarks.generate import Recipe
from tests.support.cluster import cluster
from tests.support.commands import PATIENCE, journal_lines, start, wait_for_units
from tests.support.files import read_rows, snapshot
from tests.support.paths import BRANCHES, PAPER
from tests.support.studies import STUDIES


@pytest.mark.parametrize(
    "studies",
    [
        ["vrs"],
        pytest.param(["cost", "sbm", "restricted", "malmquist", "merge"], marks=pytest.mark.long),
    ],
    ids=" ".join,
)
def test_the_same_report_even_when_a_worker_is_killed(cli, studies):
    table = Recipe(1200, spread=0.4).write(Path("t.csv"))
    cli("score", table, "--out", "local")
    with cluster(2) as (address, processes):
        with start(table, "--scheduler", address) as run:
            wait_for_units(run, 40)
            processes[-1].kill()
            assert journal_lines() < 1200
            told = run.communicate(timeout=PATIENCE)[1]
        assert run.returncode == 0, told
        options = {"solver": "cbc", "super": True, "slacks": True}
        assert fdhcg.score(BRANCHES, scheduler=address, **options).scores.equals(
            fdhcg.score(BRANCHES, **options).scores
        )
        for name in studies:
            cli(*STUDIES[name], "--out", "here")
            assert cli(*STUDIES[name], "--out", "there", "--scheduler", address).code == 0
            assert snapshot("there") == snapshot("here")
    assert read_rows("report/scores.csv") == read_rows("local/scores.csv")
    assert fdhcg.verify("report")


@pytest.mark.long
def test_a_lost_scheduler_is_a_clear_error_and_keeps_the_finished_units():
    table = Recipe(3000).write(Path("t.csv"))
    with cluster(1) as (address, processes), start(table, "--scheduler", address) as run:
        wait_for_units(run, 10)
        processes[0].kill()
        told = run.communicate(timeout=PATIENCE)[1]
    assert run.returncode == 2
    assert "--resume" in told
    assert "Traceback" not in told


def test_an_unreachable_scheduler(cli, monkeypatch):
    monkeypatch.setattr("fdhcg.parallel.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        outcome = cli("score", PAPER, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert outcome.code == 2
    assert "no Dask scheduler answers" in outcome.err


@pytest.mark.parametrize(
    ("files", "message"), [(None, "are not set"), ("absent.pem", "cannot be loaded")]
)
def test_tls_without_certificates(cli, files, message):
    import dask

    settings = {f"distributed.comm.tls.{key}": files for key in ("ca-file", "client.cert")}
    with socket.socket() as ours, dask.config.set(settings):
        ours.bind(("127.0.0.1", 0))
        outcome = cli("score", PAPER, "--scheduler", f"tls://127.0.0.1:{ours.getsockname()[1]}")
    assert outcome.code == 2
    assert f"needs TLS certificates, which {message}" in outcome.err


def test_a_scheduler_of_another_dask(cli, monkeypatch):
    async def refuse(*_, **__):
        raise TypeError("identity() got an unexpected keyword argument 'n_workers'")

    with cluster(1) as (address, _):
        monkeypatch.setattr("distributed.__version__", "2999.1.0")
        understood = cli("score", PAPER, "--scheduler", address)
        monkeypatch.setattr("distributed.Client._update_scheduler_info", refuse)
        misunderstood = cli("score", PAPER, "--scheduler", address)
    assert (understood.code, misunderstood.code) == (2, 2)
    assert "and this machine has 2999.1.0" in understood.err
    assert "has this machine's Dask, 2999.1.0" in misunderstood.err
