"""Adds an analysis of a test's own to `score`."""

import click

from fdhcg.analyses import catalogue
from fdhcg.cli.main import cli as program
from fdhcg.cli.studies import flags, run_on_files


def add_to_the_catalogue(monkeypatch, analysis):
    """It gets the plain presenter, and its options become flags of `score`."""
    monkeypatch.setattr(catalogue, "ADD_ONS", (*catalogue.ADD_ONS, catalogue.Listing(analysis)))
    command = flags("score")(lambda files, **values: run_on_files("score", files, values))
    monkeypatch.setitem(program.commands, "score", click.command("score")(command))
