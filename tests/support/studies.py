"""Studies for the tests that stop, resume or share out a run."""

import random

from tests.support.files import write
from tests.support.paths import BRANCHES, DATA


def endless_table():
    """A market split: big is to be matched in twelve variables at once, which no bound prunes."""
    draw = random.Random(0)
    parts = [[draw.randrange(1, 1000) for _ in range(12)] for _ in range(150)]
    units = {f"u{number}": part for number, part in enumerate(parts)}
    units["big"] = [sum(variable) // 5 for variable in zip(*parts, strict=True)]
    header = ["dmu", *(f"{role}{number}" for role in "xy" for number in range(1, 13))]
    rows = [[name, *amounts, *amounts] for name, amounts in units.items()]
    rows[-1][1:13] = [amount * 11 // 10 for amount in units["big"]]
    return write("hard.csv", "\n".join(",".join(map(str, row)) for row in [header, *rows]))


PLANTS = DATA / "plants.csv"
STUDIES = {
    "analyses": ("score", BRANCHES, "--slacks", "--super", "--compare", "--influence"),
    "cost": (
        "score",
        PLANTS,
        "--group",
        "year",
        "--meta",
        "--measure",
        "cost",
        "--prices",
        "staff=wage,fuel=3",
    ),
    "sbm": (
        "score",
        PLANTS,
        "--measure",
        "sbm",
        "--orientation",
        "both",
        "--max-total",
        3,
        "--tolerance",
        "1%",
    ),
    "uncertified": (
        "score",
        PLANTS,
        "--orientation",
        "both",
        "--max-copies",
        2,
        "--no-certificates",
    ),
    "malmquist": ("malmquist", PLANTS, "--id", "plant", "--period", "year"),
    "vrs": ("score", BRANCHES, "--hull", "vrs", "--slacks", "--super", "--scale", "--compare"),
    "crs-malmquist": (
        "malmquist",
        PLANTS,
        "--id",
        "plant",
        "--period",
        "year",
        "--hull",
        "crs",
        "--scale",
    ),
    "restricted": ("score", PLANTS, "--ratio", "co2", "--weights", "staff/fuel=1..3", "--super"),
    "super-sbm": ("score", BRANCHES, "--measure", "sbm", "--orientation", "both", "--super"),
    "merge": ("merge", BRANCHES, "--all-pairs", "--dmu", "Elm"),
}
