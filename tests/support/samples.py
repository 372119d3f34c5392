"""Small simulated samples for the estimators, and tables of them."""

import numpy as np
import pandas as pd

from fdhcg.inference.sample import Sample
from fdhcg.model.hull import Hull


def simulated(units=40, hull=Hull.VRS, orientation="input", returns=0.8, seed=0):
    """Two inputs and one output, with a half-normal inefficiency."""
    random = np.random.default_rng(seed)
    inputs = random.uniform(1, 10, (units, 2))
    output = inputs.prod(axis=1) ** (returns / 2) / (1 + 0.3 * np.abs(random.normal(size=units)))
    return Sample(np.column_stack([inputs, output]), hull, orientation, 2)


def simulated_table(units=40, seed=0):
    """Units waste more with their `age`, and in the `region` South. `noise` has no effect."""
    random = np.random.default_rng(seed)
    inputs, age = random.uniform(1, 10, (2, units)), random.uniform(0, 1, units)
    region = np.array(["North", "South"])[np.arange(units) % 2]
    waste = 1 + age**2 + 0.4 * (region == "South") + 0.1 * np.abs(random.normal(size=units))
    columns = {
        "name": [f"unit{at:02}" for at in range(units)],
        "(I)staff": inputs[0] * waste,
        "(I)area": inputs[1] * waste,
        "(O)sales": np.sqrt(inputs.prod(axis=0)),
        "age": age,
        "region": region,
        "noise": random.normal(size=units),
    }
    return pd.DataFrame(columns).round(3)
