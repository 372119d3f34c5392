"""The steps and limits of docs/certificates/trees.md, on trees written by hand and at random."""

import random

import pytest

from fdhcg.certificates.tree import encode, unsigned
from fdhcg.checker.plain.replay import ProofError, ReplayNode, replay

EMPTY, DUALS, LEAF, BRANCH, CUT, FRAME, SPLIT, SCALE, TAKE_ONE, RULE_OUT = range(10)

# 100a + 101b <= 1099 and 100a + 101b >= 1011: ten copies make too little, eleven use too much.
COLUMNS, CAPS = {0: (100, -100), 1: (101, -101)}, (1099, -1011)
OPENING = [FRAME, 2, 0, 1, SPLIT, 0, unsigned(10), unsigned(1), unsigned(1)]
AT_MOST_TEN, AT_LEAST_ELEVEN = [9 + 2 * 0b0110, 1, 101], [9 + 2 * 0b1001, 1, 100]
PROOF = OPENING + AT_MOST_TEN + AT_LEAST_ELEVEN


def check(numbers, columns=COLUMNS, caps=CAPS):
    names = [f"u{unit}" for unit in range(max(columns) + 1)]
    return replay(ReplayNode.root(columns, caps, 1), encode(numbers), names)


def test_a_split_on_the_number_of_copies():
    assert check(PROOF) == 2
    assert check([SCALE, 3, 3, 2, *OPENING, 21, 1, 202, 27, 1, 200]) == 2


@pytest.mark.parametrize("at", range(len(PROOF)))
@pytest.mark.parametrize("change", [-2, 2, 3])
def test_any_number_of_that_proof_matters(at, change):
    changed = [*PROOF[:at], (PROOF[at] + change) % 128, *PROOF[at + 1 :]]
    with pytest.raises(ProofError):
        check(changed)


def test_a_unit_outside_the_frame_has_coefficient_zero():
    assert check(PROOF, COLUMNS | {2: (1050, 0)}, CAPS) == 2
    with pytest.raises(ProofError, match=r"node 2 \(side 0 <= 10\).*'u2'"):
        check(PROOF, COLUMNS | {2: (50, -50)}, CAPS)


def test_the_short_forms_of_a_branch():
    columns, caps = {0: (3, -3), 1: (2, -1)}, (4, -4)
    assert check([RULE_OUT, 0, TAKE_ONE, 1, RULE_OUT, 1, EMPTY, EMPTY], columns, caps) == 4
    with pytest.raises(ProofError, match=r"u1 >= 1\): it is called empty, but unit 'u1' still"):
        check([RULE_OUT, 0, RULE_OUT, 1, EMPTY], columns, caps)


def test_a_branch_moves_the_limits():
    """With one copy of unit 0 taken, nine more are allowed."""
    assert check([*OPENING, BRANCH, 0, 1, *AT_MOST_TEN * 2, *AT_LEAST_ELEVEN]) == 3
    with pytest.raises(ProofError, match="side 0 > 10, u0 >= 1"):
        check([*OPENING, *AT_MOST_TEN, BRANCH, 0, 1, *AT_LEAST_ELEVEN * 2], caps=(1100, -1011))


@pytest.mark.parametrize(
    ("numbers", "message"),
    [
        ([SPLIT, 0, 0], "names no disjunction"),
        ([FRAME, 1, 0, SPLIT, 2, 0, 0], "names no disjunction"),
        ([FRAME, 2, 0, 0], "one unit twice"),
        ([FRAME, 1, 2], "names no unit"),
        (OPENING + AT_LEAST_ELEVEN, "side 1 has a dual, but no split limits it"),
        ([*OPENING, FRAME, 0, *AT_MOST_TEN], "side 0 has a dual"),
        ([DUALS, 1, 1 << 20, 0], "limit of 9,078 on the exponent"),
        ([SCALE, 1 << 20], "limit of 9,078 on the exponent"),
        ([DUALS, 1 << 10_000], "limit of 9,078 bits in a number"),
        ([CUT, 1, 2, 0], "less than a factor"),
        ([n for cuts in range(65) for n in (CUT, 1, *[0] * (2 + cuts))], "limit of 64 cuts"),
        ([FRAME, 0] * 5, "limit of 4 frames"),
        ([FRAME, 513], "limit of 512 units"),
        ([FRAME, 0, *(n for d in range(513) for n in (SPLIT, 2 * d, 0))], "512 disjunctions"),
        ([FRAME, 0, SPLIT, 0, 1 << 62], "limit of 62 bits"),
        ([8 + (1 << 2000)], "limit of 1,024 sides"),
        ([BRANCH, 0, 99] * 100_001, "limit of 100,000 open branches"),
        ([LEAF, 1 << 9000, 9000, 0], r"it is about 2\^18011"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_their_cause(numbers, message):
    with pytest.raises(ProofError, match=message):
        check(numbers)


def test_open_branches_cannot_hoard_units():
    columns = dict.fromkeys(range(2000), (1, -1))
    with pytest.raises(ProofError, match="words held by open branches"):
        check([DUALS, 1, 8000, 0, FRAME, 0, *[SPLIT, 0, 0] * 1000], columns, (9, -1))


def random_tree(chance, units, sides, limited, depth):
    """Well formed, so that only the arithmetic can refuse it. `sides` counts those defined."""
    priced = [0, 1, *(2 + side for side in sorted(limited))]
    duals = [chance.choice([0, 1, 1, 2, 5]) for _ in priced]
    mask = sum(1 << bit for bit in priced)
    if not depth or chance.random() < 0.3:
        return [EMPTY] if chance.random() < 0.1 else [9 + 2 * mask, *duals]
    numbers = [8 + 2 * mask, *duals] if chance.random() < 0.3 else []
    if chance.random() < 0.4:
        numbers += BRANCH, chance.randrange(units), chance.randint(1, 2)
        children = limited, limited
    else:
        side = chance.randrange(sides[0] + 2)
        numbers += SPLIT, side, chance.randrange(8)
        if side >= sides[0]:
            numbers += [chance.randrange(5) for _ in range(units)]
            sides[0] += 2
        children = limited | {side}, limited | {side ^ 1}
    for child in children:
        numbers += random_tree(chance, units, sides, child, depth - 1)
    return numbers


def test_no_splits_refute_caps_that_a_portfolio_meets():
    chance, refuted = random.Random(1), 0
    for _ in range(4000):
        columns = {unit: (chance.randint(1, 4), -chance.randint(0, 4)) for unit in range(2)}
        a, b = chance.randint(0, 3), chance.randint(0, 3)
        caps = [a * x + b * y for x, y in zip(*columns.values(), strict=True)]
        numbers = [FRAME, 2, 0, 1, *random_tree(chance, 2, [0], set(), 2)]
        with pytest.raises(ProofError, match=r"a leaf needs|called empty"):
            check(numbers, columns, caps)
        try:
            refuted += check(numbers, columns, [caps[0], caps[1] - 9]) > 1
        except ProofError:
            continue
    assert refuted > 100
