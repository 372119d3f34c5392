"""Writes the steps of a tree, as docs/certificates/production-sets.md specifies them."""

from itertools import chain
from math import gcd

from fdhcg.certificates.set_trees import encode_step
from fdhcg.model.problem import Vector
from fdhcg.search.production_sets.count_branching import Branch
from fdhcg.search.production_sets.milp import Leaf, MilpSplit
from fdhcg.search.production_sets.pricing_problem import Offer
from fdhcg.search.production_sets.subproblem import Space


def encode_branch(branch: Branch) -> bytes:
    if isinstance(group := branch.group, int):
        return encode_step("unit", group, branch.below)
    faces = ((at, sign, limit) for (at, sign), limit in group.bounds.items())
    return encode_step("box", group.production_set, branch.below, *chain(*faces))


def encode_duals(word: str, space: Space, duals: Vector, offer: Offer) -> bytes:
    """Encode the step `word`, which is "terminal" or "cut", and then its pricing proofs."""
    opening = encode_step(word, *offer.gain.as_integer_ratio(), *duals)
    return opening + b"".join(_encode_proof(step, len(space.steps)) for step in offer.proof)


def _encode_proof(step: MilpSplit | Leaf, outputs_end: int) -> bytes:
    if isinstance(step, MilpSplit):
        return encode_step("split", step.at_most, *chain(*step.form.items()))
    rows = step.credits | {row + outputs_end * (row >= 0): m for row, m in step.rows.items()}
    common = gcd(step.scale, *rows.values()) or 1
    multiples = ((row, multiple // common) for row, multiple in rows.items())
    return encode_step("leaf", step.scale // common, *chain(*multiples))
