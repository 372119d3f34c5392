"""Where the project and its tables are."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA, CONFIGS, CASES = ROOT / "data", ROOT / "configs", ROOT / "tests" / "cases"
DATASETS = ROOT.parent / "shared" / "datasets"
PAPER, BRANCHES, CLINICS = DATA / "paper.csv", DATA / "branches.csv", DATA / "clinics.csv"

needs_datasets = pytest.mark.skipif(
    not DATASETS.is_dir(), reason="the public tables in ../shared/datasets are absent"
)
