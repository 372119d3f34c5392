"""Usage: with_deapack.py TABLE ORIENTATION

DEAPack scores a table in one call, so "row score seconds" is printed only at the end.
"""

import sys
import time

import deapack
import pandas as pd


def main(path: str, orientation: str) -> None:
    started = time.monotonic()
    frame = pd.read_csv(path)
    inputs, outputs = ([c for c in frame if c.startswith(mark)] for mark in ("(I)", "(O)"))
    data = deapack.DEAData.from_frame(frame, inputs=inputs, outputs=outputs)
    summary = deapack.FRH(orientation=orientation, compute_slacks=False).fit(data).summary()
    for row, score in enumerate(summary["score"]):
        print(row, float(score), time.monotonic() - started)


if __name__ == "__main__":
    main(*sys.argv[1:])
