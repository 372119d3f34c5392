"""Synthetic tables, the same for the same arguments.

Sizes and input mixes are log-normal, output is Cobb-Douglas with constant returns, and
inefficiency is half-normal.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Recipe:
    units: int
    inputs: int = 2
    outputs: int = 2
    spread: float = 0.5  # σ of the logarithm of size
    size: float = 100.0
    decimals: int = 2

    def write(self, path: Path, seed: int = 1) -> Path:
        random = np.random.default_rng(seed)
        scale = self.size * np.exp(random.normal(0, self.spread, (self.units, 1)))
        inputs = scale * np.exp(random.normal(0, 0.35, (self.units, self.inputs)))
        level = np.exp(np.log(inputs).mean(axis=1) - abs(random.normal(0, 0.3, self.units)))
        mix = np.exp(random.normal(0, 0.35, (self.units, self.outputs)))
        outputs = level[:, None] * mix / np.linalg.norm(mix, axis=1, keepdims=True)
        cells = np.maximum(np.hstack([inputs, outputs]), 10.0**-self.decimals)
        header = ["dmu", *(f"(I)x{n + 1}" for n in range(self.inputs))]
        header += [f"(O)y{n + 1}" for n in range(self.outputs)]
        lines = (
            ",".join([f"u{number}", *(f"{cell:.{self.decimals}f}" for cell in row)])
            for number, row in enumerate(cells, 1)
        )
        path.write_text("\n".join([",".join(header), *lines]) + "\n")
        return path


RECIPES = {
    "generated-1k": Recipe(1_000),
    "wide-spread": Recipe(300, spread=1.5),
    "twelve-columns": Recipe(1_000, inputs=6, outputs=6),
    "small-integers": Recipe(1_000, size=6, decimals=0),
    "seventeen-digits": Recipe(1_000, decimals=15),
    "generated-10k": Recipe(10_000),
    "generated-100k": Recipe(100_000),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recipe", choices=RECIPES)
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    RECIPES[arguments.recipe].write(arguments.file)
