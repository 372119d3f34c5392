"""R's Benchmarking with RTS="add", wherever it solves the same problem."""

import json
import shutil
import subprocess

import pandas as pd
import pytest

import fdhcg
from tests.support.files import write
from tests.support.paths import BRANCHES, DATA

SCRIPT = """
suppressMessages(library(Benchmarking))
say <- function(name, x) cat(name, sprintf("%.12g", x), "\\n")
branches <- read.csv("branches.csv")
X <- as.matrix(branches[, 2:3]); Y <- as.matrix(branches[, 4:5])
say("both", dea.direct(X, Y, DIRECT = cbind(X, Y), RTS = "add", ORIENTATION = "in-out")$objval)
steps <- c(1, 10, 2, 0)
say("direction", dea.direct(X, Y, DIRECT = steps, RTS = "add", ORIENTATION = "in-out")$objval)
prices <- matrix(c(30, 0.5), 1)
say("revenue", revenue.opt(X, Y, prices, RTS = "add")$rev / (Y %*% t(prices)))
pairs <- t(sapply(1:8, function(k) as.numeric(1:nrow(X) %in% c(k, k + 12))))
merged <- dea.merge(X, Y, pairs, RTS = "add")
say("overall", merged$Eff); say("pure", merged$Estar); say("harmony", merged$harmony)
panel <- read.csv("panel.csv")
old <- panel[panel$year == 2021, ]; new <- panel[panel$year == 2022, ]
index <- malmq(as.matrix(old[, 3:4]), as.matrix(old[, 5]), old$plant,
               as.matrix(new[, 3:4]), as.matrix(new[, 5]), new$plant, RTS = "add")
say("malmquist", index$m); say("efficiency_change", index$ec)
"""


def test_benchmarking_agrees():
    probe = ["Rscript", "-e", "library(Benchmarking)"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("R's Benchmarking is not installed")
    shutil.copy(BRANCHES, "branches.csv")
    panel = pd.read_csv(DATA / "plants.csv").query("year <= 2022").iloc[:, [0, 1, 3, 4, 6]]
    panel.to_csv("panel.csv", index=False)
    printed = subprocess.check_output(["Rscript", write("peer.R", SCRIPT)], text=True)
    theirs = {name: values for name, *values in map(str.split, printed.splitlines()) if values}

    names = list(pd.read_csv(BRANCHES).iloc[:, 0])
    mergers = fdhcg.merge(BRANCHES, units=[[names[k], names[k + 12]] for k in range(8)])
    index = fdhcg.malmquist(panel, id="plant", period="year")
    ours = {
        "both": fdhcg.score(BRANCHES, orientation="both").scores.score,
        "direction": fdhcg.score(
            BRANCHES, direction={"staff": 1, "floor_m2": 10, "loans": 2}
        ).scores.score,
        "revenue": fdhcg.score(
            BRANCHES, measure="revenue", prices={"loans": 30, "accounts": 0.5}
        ).scores.score,
        **{part: mergers[part] for part in ("overall", "pure", "harmony")},
        **{part: index[part] for part in ("malmquist", "efficiency_change")},
    }
    for name, values in ours.items():
        defined = values.dropna()
        assert len(defined) > len(values) / 2
        expected = [json.loads(theirs[name][at]) for at in defined.index]
        assert list(defined) == pytest.approx(expected, abs=1e-6), name
