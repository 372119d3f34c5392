"""Synthetic tables, the same for the same arguments.

Sizes and input mixes are log-normal, output is Cobb-Douglas with constant returns, and
inefficiency is half-normal. With `size_range`, sizes are log-uniform instead; together with
decreasing `returns`, that makes large units out of many copies of small ones.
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
    size_range: float | None = None  # the largest size over the smallest
    returns: float = 1.0  # to scale

    def write(self, path: Path, seed: int = 1) -> Path:
        random = np.random.default_rng(seed)
        scale = self.size * np.exp(random.normal(0, self.spread, (self.units, 1)))
        if self.size_range:
            scale = self.size * self.size_range ** random.random((self.units, 1))
        inputs = scale * np.exp(random.normal(0, 0.35, (self.units, self.inputs)))
        level = np.exp(np.log(inputs).mean(axis=1) - abs(random.normal(0, 0.3, self.units)))
        level *= (scale[:, 0] / self.size) ** (self.returns - 1)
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
    "generated-1m": Recipe(1_000_000),
    "copies-2-columns": Recipe(1_000, 1, 1, size_range=100_000, returns=0.95, decimals=4),
    "copies-3-columns": Recipe(1_000, 2, 1, size_range=100_000, returns=0.9, decimals=6),
    "copies-4-columns": Recipe(1_000, size_range=10_000, returns=0.8),
    "copies-constant-returns": Recipe(1_000, size_range=10_000),
    "copies-6-columns": Recipe(500, 3, 3, size_range=1_000, returns=0.9),
    "copies-7-columns": Recipe(500, 4, 3, size_range=300, returns=0.97),
    "copies-10-columns": Recipe(300, 5, 5, size_range=1_000, returns=0.85),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recipe", choices=RECIPES)
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    RECIPES[arguments.recipe].write(arguments.file)
