"""Every analysis, by command, each with the presenter that puts it into words and charts.

A new analysis is listed here, and in compatibility.py if there is anything that it does not go
with. Leads and presenters are named as "module:Class", so that only those in use are imported.
"""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple

from fdhcg.analyses.allocation import Allocation
from fdhcg.analyses.analysis import Analysis, Lead
from fdhcg.analyses.comparison import Comparison
from fdhcg.analyses.duals import Duals
from fdhcg.analyses.estimate_options import EstimateOptions, ScoreEstimateOptions
from fdhcg.analyses.groups import Groups
from fdhcg.analyses.influence import Influence
from fdhcg.analyses.outliers import Outliers
from fdhcg.analyses.preparation import Preparation
from fdhcg.analyses.scale import Scale
from fdhcg.analyses.scores import AddOn
from fdhcg.analyses.slacks import Slacks
from fdhcg.analyses.super_efficiency import SuperEfficiency
from fdhcg.analyses.tolerance import Tolerance
from fdhcg.model.declared import Options
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.request import Model, Output, Request, Resources, Search, Sources, StudyOptions


class Listing(NamedTuple):
    """An analysis, and its presenter in fdhcg.presentation. The default one shows its numbers."""

    analysis: type[Any]
    presenter: str = "presenter:Presenter"


# Each command's lead analysis in fdhcg.analyses, and its presenter in fdhcg.presentation.
LEADS = {
    "score": ("scores:Scores", "scores:ScoresPresenter"),
    "malmquist": ("malmquist:Malmquist", "malmquist:MalmquistPresenter"),
    "merge": ("mergers:Mergers", "mergers:MergersPresenter"),
    "frontier": ("frontier:Frontier", "frontier:FrontierPresenter"),
}
# The add-ons of `score` ask and add their columns in this order, so it is part of the format.
ADD_ONS = (
    Listing(Duals, "duals:DualsPresenter"),
    Listing(Allocation, "allocation:AllocationPresenter"),
    Listing(Groups, "groups:GroupsPresenter"),
    Listing(SuperEfficiency, "super_efficiency:SuperEfficiencyPresenter"),
    Listing(Comparison, "comparison:ComparisonPresenter"),
    Listing(Slacks, "slacks:SlacksPresenter"),
    Listing(Tolerance, "tolerance:TolerancePresenter"),
    Listing(Influence, "influence:InfluencePresenter"),
    Listing(Scale, "scale:ScalePresenter"),
    Listing(Outliers, "outliers:OutliersPresenter"),
)
# The options of the commands that can estimate. No analysis sees an estimate.
ESTIMATES = {"score": ScoreEstimateOptions, "malmquist": EstimateOptions}
# This comes last in any command whose table was prepared.
PREPARATION = Listing(Preparation, "preparation:PreparationPresenter")

_SHARED = Model, ReadOptions, Sources, Search, Resources, Output


def lead_of(command: str) -> type[Lead[Any]]:
    """The analysis that a command runs, and that names its cases."""
    lead: type[Lead[Any]] = _load("fdhcg.analyses", LEADS[command][0])
    return lead


def add_ons_of(command: str) -> list[type[AddOn[Any]]]:
    """The analyses that a command may add to its lead, whether they are asked for or not."""
    return [each.analysis for each in ADD_ONS] if command == "score" else []


def presenter_class(command: str, analysis: Analysis[Any]) -> Any:
    """The class of the presenter that is listed for one of a command's analyses."""
    listed = {each.analysis: each.presenter for each in (*ADD_ONS, PREPARATION)}
    name = LEADS[command][1] if isinstance(analysis, Lead) else listed[type(analysis)]
    return _load("fdhcg.presentation", name)


def analysis_options(command: str) -> list[type[StudyOptions]]:
    """The options of a command's lead, of each of its add-ons, and last of any estimates."""
    options = [each.Options for each in (lead_of(command), *add_ons_of(command))]
    return [*options, ESTIMATES[command]] if command in ESTIMATES else options


def all_options(command: str) -> list[type[Options]]:
    """Every class of options that a command's request holds."""
    return [*analysis_options(command), *_SHARED]


def build_request(command: str, values: Mapping[str, Any]) -> Request:
    """Make a request of `values`, which are by option name, as flags or run.json give them."""
    analyses = tuple(options.pick(values) for options in analysis_options(command))
    shared: list[Any] = [options.pick(values) for options in _SHARED]
    return Request(command, analyses, *shared)


def _load(package: str, name: str) -> Any:
    module, _, attribute = name.partition(":")
    return getattr(import_module(f"{package}.{module}"), attribute)
