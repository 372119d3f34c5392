"""HiGHS, as a second opinion on exported models."""

import highspy


def highs_objective(model):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(model))
    highs.run()
    return highs.getObjectiveValue()
