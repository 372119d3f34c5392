"""The words for each hull."""

from typing import NamedTuple

from fdhcg.analyses import literature
from fdhcg.model.hull import Hull
from fdhcg.model.study import Study


class HullWording(NamedTuple):
    """The phrases that stand for one hull.

    `name` has a citation, for the paragraph on the method, and `reference` is the cited work.
    `portfolio` says what a portfolio holds, `best` is the subject of "could do better", and `label`
    names the hull in a chart.
    """

    name: str
    portfolio: str
    best: str
    label: str
    reference: str


def _convex(name: str, amounts: str, label: str, reference: str) -> HullWording:
    return HullWording(name, f"fractions of units{amounts}", "mixes of the best", label, reference)


HULLS: dict[Hull, HullWording] = {
    Hull.FRH: HullWording(
        "on the free replicability hull (FRH; Tulkens, 1993)",
        "whole copies of units",
        "whole copies of the best",
        "FRH: whole copies",
        literature.TULKENS,
    ),
    Hull.FDH: HullWording(
        "on the free disposal hull (FDH; Deprins, Simar and Tulkens, 1984)",
        "just one unit, as it is",
        "another unit",
        "FDH: one unit",
        literature.DEPRINS_SIMAR_TULKENS,
    ),
    Hull.CRS: _convex(
        "under constant returns to scale (CRS; Charnes, Cooper and Rhodes, 1978)",
        ", in any amounts",
        "CRS: any mixes",
        literature.CHARNES_COOPER_RHODES,
    ),
    Hull.VRS: _convex(
        "under variable returns to scale (VRS; Banker, Charnes and Cooper, 1984)",
        " that sum to 1",
        "VRS: convex mixes",
        literature.BANKER_CHARNES_COOPER,
    ),
    Hull.NIRS: _convex(
        "under non-increasing returns to scale (NIRS; Färe, Grosskopf and Lovell, 1985)",
        " that sum to at most 1",
        "NIRS: mixes of at most 1",
        literature.FARE_GROSSKOPF_LOVELL,
    ),
    Hull.NDRS: _convex(
        "under non-decreasing returns to scale (NDRS; Seiford and Thrall, 1990)",
        " that sum to at least 1",
        "NDRS: mixes of at least 1",
        literature.SEIFORD_THRALL,
    ),
}


def hull_wording(study: Study) -> HullWording:
    return HULLS[study.model.hull]
