"""Every analysis, by command. A new one is added here, and nowhere else."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from fdhcg.analyses.allocation import Allocation
from fdhcg.analyses.analysis import Lead
from fdhcg.analyses.comparison import Comparison
from fdhcg.analyses.duals import Duals
from fdhcg.analyses.groups import Groups
from fdhcg.analyses.influence import Influence
from fdhcg.analyses.scale import Scale
from fdhcg.analyses.scores import AddOn
from fdhcg.analyses.slacks import Slacks
from fdhcg.analyses.super_efficiency import SuperEfficiency
from fdhcg.analyses.tolerance import Tolerance
from fdhcg.model.declared import Options
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.request import Model, Output, Request, Resources, Search, Sources, StudyOptions

# Each command's module and class. Only the one that is run is imported.
LEADS = {
    "score": ("scores", "Scores"),
    "malmquist": ("malmquist", "Malmquist"),
    "merge": ("mergers", "Mergers"),
    "frontier": ("frontier", "Frontier"),
}
# In this order they ask their questions and add their columns, so it is part of the format.
ADD_ONS: tuple[type[AddOn[Any]], ...] = (
    Duals,
    Allocation,
    Groups,
    SuperEfficiency,
    Comparison,
    Slacks,
    Tolerance,
    Influence,
    Scale,
)

_SHARED = Model, ReadOptions, Sources, Search, Resources, Output


def lead_of(command: str) -> type[Lead[Any]]:
    module, name = LEADS[command]
    lead: type[Lead[Any]] = getattr(import_module(f"fdhcg.analyses.{module}"), name)
    return lead


def analysis_options(command: str) -> list[type[StudyOptions]]:
    return [each.Options for each in (lead_of(command), *(ADD_ONS if command == "score" else ()))]


def all_options(command: str) -> list[type[Options]]:
    return [*analysis_options(command), *_SHARED]


def build_request(command: str, values: Mapping[str, Any]) -> Request:
    """`values` are by option name, as flags, keywords or run.json give them."""
    analyses = tuple(options.pick(values) for options in analysis_options(command))
    shared: list[Any] = [options.pick(values) for options in _SHARED]
    return Request(command, analyses, *shared)
