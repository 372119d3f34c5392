"""What a study found, in plain words."""

from collections import Counter
from fractions import Fraction

from fdhcg.reports.sheets import Findings


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def efficiencies(findings: Findings) -> list[float]:
    return [float(row["efficiency"]) for row in findings.scores.rows if row["efficiency"]]


def most_used_peers(findings: Findings) -> list[tuple[str, int]]:
    """How many other units have each observed unit in their portfolio."""
    study = findings.study
    uses = Counter(
        peer
        for result in findings.results
        for peer in result.score.portfolio or ()
        if peer != result.unit or study.reference
    )
    ranked = sorted(uses.items(), key=lambda pair: (-pair[1], pair[0]))
    return [(study.peer_names[peer], count) for peer, count in ranked]


def summarise(findings: Findings) -> list[str]:
    study, sign = findings.study, findings.study.options.sign
    scores = [result.score for result in findings.results]
    leads = [(s.status, sign * (s.value - 1)) for s in scores if s.value is not None]
    efficient = sum(status == "optimal" and lead >= 0 for status, lead in leads)
    verdict = "at or beyond the reference frontier" if study.reference else "efficient"
    verb = "is" if 1 in (efficient, len(scores)) else "are"
    sentences = [f"{efficient:,} of {plural(len(scores), 'unit')} {verb} {verdict}."]
    if gaps := [float(min(-lead, Fraction(10**300))) for _, lead in leads if lead < 0]:
        gap, whose = f"{sum(gaps) / len(gaps):.1%}", "their" if gaps[1:] else "its"
        change = f"{whose} outputs with {gap} less input"
        if sign < 0:
            change = f"{gap} more output from {whose} inputs"
        sentences.append(
            f"For {plural(len(gaps), 'unit')}, whole copies of the best could make {change}"
            + (", on average." if gaps[1:] else ".")
        )
    meanings = {
        "limit": "stopped at a limit: the true score lies between the score and the bound",
        "infeasible": "cannot be matched by any portfolio (infeasible)",
        "unbounded": "had nothing to scale (unbounded)",
    }
    statuses: Counter[str] = Counter(score.status for score in scores)
    sentences += (f"{plural(statuses[s], 'unit')} {m}." for s, m in meanings.items() if statuses[s])
    if further := sum(r.limited and r.score.status != "limit" for r in findings.results):
        sentences.append(f"For {plural(further, 'unit')}, a limit stopped a further analysis.")
    return sentences


def uncertified(findings: Findings) -> list[str]:
    """The figures that are exact, but that no certificate covers."""
    options = findings.study.options
    parts = {
        "slacks and targets": options.slacks,
        "the FDH, VRS and CRS scores": options.compare,
        "influence": options.influence,
    }
    return [part for part, present in parts.items() if present]
