"""Usage: full_milp.py TABLE ORIENTATION

One full CBC MILP per unit, in random order. Prints "row score seconds" as they finish.
"""

import csv
import random
import sys
import time

import pulp


def main(path: str, orientation: str) -> None:
    started = time.monotonic()
    with open(path, newline="") as file:
        header, *rows = csv.reader(file)
    solver = pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path, msg=False)
    for unit in random.Random(1).sample(range(len(rows)), len(rows)):
        model = pulp.LpProblem(
            "frh", pulp.LpMinimize if orientation == "input" else pulp.LpMaximize
        )
        copies = [model.add_variable(f"u{n}", 0, None, pulp.LpInteger) for n in range(len(rows))]
        score = model.add_variable("score")
        model += score
        for at, title in enumerate(header):
            if title.startswith(("(I)", "(O)")):
                amounts = [float(row[at]) for row in rows]
                total = pulp.LpAffineExpression(zip(copies, amounts, strict=True))
                is_input = title.startswith("(I)")
                own = amounts[unit] * (score if is_input == (orientation == "input") else 1)
                model += total <= own if is_input else total >= own
        solved = model.solve(solver) == pulp.LpStatusOptimal
        print(unit, score.value() if solved else "nan", time.monotonic() - started, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
