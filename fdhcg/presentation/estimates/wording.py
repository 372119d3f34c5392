"""The phrases that all estimates share."""

from decimal import Decimal

from fdhcg.analyses.estimate_options import EstimateOptions
from fdhcg.model.figures import score_text, significant

FEW_INEFFICIENT = 10  # Resampling fewer draws a warning.
TOO_NARROW = "In simulations, intervals of this kind miss the truth more often than they claim."


def share(level: float) -> str:
    """A level of confidence or of significance, such as 95%."""
    return f"{100 * level:.8g}%"


def draws(options: EstimateOptions, noun: str = "replicates") -> str:
    """What it takes to repeat an estimate, such as "2,000 replicates with seed 1"."""
    return f"{options.replicates:,} {noun} with seed {options.seed}"


def efficiency(value: float | Decimal) -> str:
    return score_text(Decimal(value), 3)


def figure(value: float) -> str:
    """A coefficient or a statistic, to three digits."""
    return significant(Decimal(value), 3)


def p_value(value: float) -> str:
    return f"p = {significant(Decimal(value), 3 if value > 0.01 else 2)}"


def rejects(value: float, options: EstimateOptions) -> bool:
    """Whether a p-value is significant at the level that goes with --confidence."""
    return value <= round(1 - options.level, 12)
