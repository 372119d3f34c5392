"""The options that ask for estimates. Only a study that gives one imports analyses/estimates/."""

from dataclasses import replace
from math import isfinite
from typing import Literal, Self

from fdhcg.model.declared import Names, declares, option
from fdhcg.model.errors import FdhcgError
from fdhcg.model.option_numbers import is_number
from fdhcg.model.read_options import Wanted
from fdhcg.model.request import StudyOptions

FEWEST_REPLICATES, MOST_REPLICATES = 2, 1_000_000


@declares
class EstimateOptions(StudyOptions):
    """Those of `malmquist`, which `score` has too."""

    bootstrap: bool = option(False, "Estimate confidence intervals by resampling.")
    replicates: int = option(2000, "How often to resample. Default: 2000.", "N")
    seed: int = option(1, "The seed of the random draws. Default: 1.", "N")
    confidence: str = option("95%", "The level of the intervals. Default: 95%.", "95%")

    def __post_init__(self) -> None:
        if not FEWEST_REPLICATES <= self.replicates <= MOST_REPLICATES:
            raise FdhcgError(
                f"--replicates must be from {FEWEST_REPLICATES} to {MOST_REPLICATES:,}."
            )
        if not 0 <= self.seed < 2**64:
            raise FdhcgError("--seed must be a whole number from 0 to 2^64 - 1.")
        if not 0.5 <= self.level < 1:
            raise FdhcgError(
                f"--confidence is {self.confidence!r:.40}, but must be a share from 50% to under "
                "100%, such as 95% or 0.95."
            )

    @property
    def level(self) -> float:
        """The confidence as a share, or 0 if it is no number."""
        number = self.confidence.strip().removesuffix("%").strip()
        return float(number) / (100 if "%" in self.confidence else 1) if is_number(number) else 0

    @property
    def sheets(self) -> list[str]:
        """The names of the sheets of estimates that are asked for."""
        return ["bootstrap"] if self.bootstrap else []

    @property
    def resamples(self) -> bool:
        """Whether any of them draws replicates."""
        return self.needs_scorer or "by" in self.sheets

    @property
    def needs_scorer(self) -> bool:
        """Whether any of them may score units again."""
        return self.bootstrap

    @property
    def covariates(self) -> dict[str, Names]:
        """The further columns that are needed, under the flag that names them."""
        return {}


@declares
class ScoreEstimateOptions(EstimateOptions):
    """Those of `score`."""

    bandwidth: float | None = option(None, "Smoothing on a convex hull. Default: by rule.", "H")
    subsample: int | None = option(None, "Units in a replicate on frh or fdh. Default: n^0.6.", "M")
    regress: Names = option((), "Regress the inefficiency on these columns.")
    regression: Literal["truncated", "tobit"] = option(
        "truncated", "Default: truncated, by Simar and Wilson's method."
    )
    test_returns: bool = option(False, "Test constant against variable returns to scale.")
    by: str | None = option(None, "Summarise and compare the scores by this column.", "COL")

    def __post_init__(self) -> None:
        super().__post_init__()
        width = self.bandwidth
        if width is not None and not (isfinite(width) and 0 < width <= 1000):
            raise FdhcgError("--bandwidth must be above 0 and at most 1000, such as 0.05.")
        if self.subsample is not None and self.subsample < 1:
            raise FdhcgError("--subsample must be at least 1.")

    @property
    def sheets(self) -> list[str]:
        by = self.by is not None
        wanted = {"regression": self.regress, "by": by, "tests": self.test_returns or by}
        return [*super().sheets, *(name for name, is_wanted in wanted.items() if is_wanted)]

    @property
    def needs_scorer(self) -> bool:
        corrects_bias = bool(self.regress) and self.regression == "truncated"
        return self.bootstrap or self.test_returns or corrects_bias

    @property
    def covariates(self) -> dict[str, Names]:
        named = {"--regress": self.regress, "--by": () if self.by is None else (self.by,)}
        return {flag: names for flag, names in named.items() if names}

    def wanting(self, wanted: Wanted) -> Wanted:
        return replace(wanted, covariates=sum(self.covariates.values(), ()))

    def named(self, columns: dict[str, Names]) -> Self:
        """The same options, given the names that `covariates` have in the table."""
        return replace(
            self, regress=columns.get("--regress", ()), by=columns.get("--by", [None])[0]
        )
