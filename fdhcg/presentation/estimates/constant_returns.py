"""The test of returns to scale."""

from fdhcg.analyses import literature
from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.analyses.estimates.constant_returns import ConstantReturns
from fdhcg.model.drawing import Drawing, Passage
from fdhcg.model.presentation import Summary
from fdhcg.model.wording import plural
from fdhcg.presentation.estimates import wording


def present(found: ConstantReturns, options: EstimateOptions) -> tuple[Summary, Drawing]:
    if (test := found.test) is None:
        return Summary(), Drawing()
    is_rejected = wording.rejects(test.p_value, options)
    sentences = [
        f"A bootstrap test {'rejects' if is_rejected else 'does not reject'} constant returns to "
        f"scale at the {wording.share(1 - options.level)} level ({wording.p_value(test.p_value)}).",
        f"The mean scale efficiency of {plural(test.units, 'unit')} is "
        f"{wording.efficiency(test.statistic)}, and under constant returns a sample like this "
        f"would show an estimated {wording.efficiency(test.expected)}.",
        "That speaks for VRS over CRS, though in simulations the test rejects too readily."
        if is_rejected
        else "That does not show that returns are constant, since the test can miss a departure.",
    ]
    method = Passage(
        "Constant returns to scale were tested against variable returns by the bootstrap of Simar "
        "and Wilson (2002), on the mean of the CRS efficiency over the VRS efficiency, from "
        f"{wording.draws(options)} and a bandwidth of {test.bandwidth:.4g}.",
        [literature.SIMAR_WILSON_2002],
    )
    warnings = []
    if test.inefficient < wording.FEW_INEFFICIENT:
        warnings.append(
            f"--test-returns: only {test.inefficient} units are inefficient under CRS, so the test "
            "rests on very little."
        )
    return Summary(sentences=sentences, warnings=warnings), Drawing(method=[method])
