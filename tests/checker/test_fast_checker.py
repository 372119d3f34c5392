"""The compiled checker gives the plain one's verdict, and rarely needs its help."""

import mmap
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from operator import mul

import pytest

from fdhcg.certificates.tree import (
    BRANCH,
    CUT,
    DUALS,
    EMPTY,
    FRAME,
    LEAF,
    RULE_OUT,
    SCALE,
    SHORT,
    SPLIT,
    TAKE_ONE,
    Frame,
    ScaleStep,
    encode,
    encode_duals,
    unsigned,
)
from fdhcg.checker.fast.checker import FastChecker
from fdhcg.checker.plain.checks import Cover, PlainChecker
from fdhcg.checker.plain.replay import ProofError

UNCONFIRMED = "unconfirmed"


class Declining(PlainChecker):
    def no_portfolio(self, *_):
        raise ProofError(UNCONFIRMED)

    no_single_unit = no_profit = no_portfolio


class Unaided(FastChecker, Declining):
    """Never asks the plain checker."""


def verdict(checker, check, *arguments):
    try:
        return getattr(checker, check)(*arguments)
    except ProofError as error:
        return str(error)


def compare(check, *arguments):
    """Fail if the verdicts differ. Return whether the proof holds, and whether that was seen."""
    plain = verdict(PlainChecker(), check, *arguments)
    unaided = verdict(Unaided(), check, *arguments)
    assert unaided in (plain, UNCONFIRMED), arguments
    return not isinstance(plain, str), unaided == plain


def random_question(chance):
    """Small multiples of a large step, give or take 1: near ties that floats cannot tell apart."""
    inputs, outputs_end = chance.choice([(1, 2), (1, 3), (2, 3), (2, 4)])
    steps = [chance.choice([1, 10**6, 2**53 - 1, 10**18, 7**40]) for _ in range(outputs_end)]

    def amount(variable):
        multiple = chance.randint(variable == 0, 4)
        size = multiple * steps[variable] + chance.choice([0, 0, 1]) * bool(multiple)
        return size if variable < inputs else -size

    base = [(*map(amount, range(outputs_end)), 1) for _ in range(chance.randint(2, 6))]
    rows = [tuple(int(at == row) for at in range(outputs_end + 1)) for row in range(outputs_end)]

    def weighted(places):
        large = chance.choice([1, 3**70, 5**500]) * max(steps)
        sizes = enumerate([*steps, 1])
        return tuple(
            chance.randint(at == places[0], 2) * (at in places) * large // size
            for at, size in sizes
        )

    of_inputs, of_outputs = [*range(inputs), outputs_end], range(inputs, outputs_end)
    if chance.random() < 0.3:
        rows.append(weighted(of_outputs))
    outputs_end = len(rows)
    if chance.random() < 0.3:
        rows.insert(0, weighted(of_inputs))
        inputs, outputs_end = inputs + 1, outputs_end + 1
    if chance.random() < 0.3:
        rows.append(weighted([*of_inputs, *of_outputs]))
    units = chance.sample(range(len(base)), len(base))
    cut = chance.choice([1, len(base)])
    without = chance.choice([None, None, units[-1]])
    names, most = [f"u{unit}" for unit in range(len(base))], chance.choice([None, None, 1, 2])
    cover = Cover(
        base, names, units[:cut], units[cut:], without, tuple(rows), inputs, outputs_end, most
    )
    portfolio = [cover.column(unit) for unit in chance.choices(units, k=chance.randint(1, 3))]
    return cover, [sum(row) + chance.choice([0, 0, -1]) for row in zip(*portfolio, strict=True)]


def random_duals(chance, cover):
    """They give each row a like weight, so that reduced costs and surpluses nearly tie."""
    lines = zip(cover.rows, *cover.columns.values(), strict=True)
    sizes = [max(1, *factors, *map(abs, entries)) for factors, *entries in lines]
    unit = 12 * max(sizes) << chance.choice([0, 70])
    return [chance.choice([0, 1, 1, 2]) * unit // size for size in sizes], unit // 4


def write_tree(chance, cover, node, depth=0):
    """Try random steps, and close the node as soon as the plain checker would. May be no proof."""
    tree, rows = b"", len(cover.rows)
    if chance.random() < 0.1 and node.frame.number < 4:
        units = chance.sample(range(len(cover.base)), chance.randint(1, len(cover.base)))
        node.note(Frame(units, [], node.frame.number + 1))
        tree += encode([FRAME, len(units), *units])
    if chance.random() < 0.1:
        node.note(ScaleStep([chance.choice([0, 0, 3]) for _ in range(rows + 1)]))
        tree += encode([SCALE, *node.scale])
    for _ in range(chance.randrange(3)):
        duals, unit = random_duals(chance, cover)
        if chance.random() < 0.4:
            node.price_node(duals, {})
            ends = node.impossible and chance.random() < 0.9
            tree += encode_duals(LEAF if ends else DUALS, duals)
        else:
            sides = {side: chance.randrange(3) * unit for side in sorted(node.limits)}
            shifted = [dual << shift for dual, shift in zip(duals, node.scale, strict=False)]
            node.price_node(shifted, {side: dual << node.scale[-1] for side, dual in sides.items()})
            ends = node.impossible and chance.random() < 0.9
            mask = sum(1 << bit for bit in (*range(rows), *(rows + side for side in sides)))
            tree += encode([SHORT + 2 * mask + ends, *duals, *sides.values()])
        if ends:
            return tree
    if ((node.impossible or not node.live) and chance.random() < 0.9) or depth > 12:
        return tree + encode([EMPTY])
    if node.frame.number and depth < 4 and chance.random() < 0.5:
        side, limit = chance.randrange(len(node.frame.sides) + 2), chance.randint(-2, 2)
        tree += encode([SPLIT, side, unsigned(limit)])
        if side >= len(node.frame.sides):
            disjunction = {unit: chance.randint(-2, 2) for unit in node.frame.units}
            node.frame.sides.extend((disjunction, {unit: -w for unit, w in disjunction.items()}))
            tree += encode(map(unsigned, disjunction.values()))
        first = node.split(side, limit)
    else:
        unit = chance.choice([*node.live] * 5 + [0])
        copies = chance.choice([1, 1, 1, 2])
        first, brief = node.branch(unit, copies), copies == 1 and chance.random() < 0.7
        if brief and not first.live:
            return tree + encode([RULE_OUT, unit]) + write_tree(chance, cover, node, depth + 1)
        tree += encode([TAKE_ONE, unit] if brief else [BRANCH, unit, copies])
    return tree + b"".join(write_tree(chance, cover, child, depth + 1) for child in (first, node))


def random_proofs(seed, count):
    chance = random.Random(seed)
    for _ in range(count):
        cover, caps = random_question(chance)
        yield cover, caps, write_tree(chance, cover, cover.root(caps))


def neighbours(caps):
    return [[cap + (at == row) for at, cap in enumerate(caps)] for row in range(len(caps))]


@pytest.fixture(scope="module")
def proofs():
    return [each for each in random_proofs(1, 1500) if compare("no_portfolio", *each)[0]]


def test_proofs_with_thin_margins_are_confirmed_unaided(proofs):
    confirmed = sum(compare("no_portfolio", *each)[1] for each in proofs)
    assert len(proofs) > 600
    assert confirmed > 0.98 * len(proofs)


def test_one_step_more_of_any_cap(proofs):
    outcomes = [
        compare("no_portfolio", cover, wider, tree)
        for cover, caps, tree in proofs
        for wider in neighbours(caps)
    ]
    assert outcomes.count((False, False)) > 300 < outcomes.count((True, True))


def test_mutated_bytes(proofs):
    chance, outcomes = random.Random(2), []
    for cover, caps, tree in proofs * 4:
        at = chance.randrange(len(tree))
        byte = chance.choice([chance.randrange(12), chance.randrange(256), tree[at] ^ 1])
        new = chance.choice([b"", bytes([byte]), bytes([byte]), bytes([byte]) * 12, tree[:at]])
        mutant = tree[:at] + new + tree[at + chance.choice([0, 1, 1, 1, 9]) :]
        outcomes.append(compare("no_portfolio", cover, caps, mutant))
    assert outcomes.count((False, False)) > 500 < outcomes.count((True, True))


def test_single_units_and_profits_at_the_very_edge():
    chance, outcomes = random.Random(3), []
    for _ in range(600):
        cover, _ = random_question(chance)
        caps = [entry - chance.choice([0, 0, 1]) for entry in cover.column(0)]
        outcomes.append(compare("no_single_unit", cover, caps))
        duals, _ = random_duals(chance, cover)
        u0 = -min(sum(map(mul, duals, column)) for column in cover.columns.values())
        assert compare("no_profit", cover, duals, u0 - 1) == (False, False)
        outcomes.append(compare("no_profit", cover, duals, u0))
    assert outcomes.count((False, False)) > 100
    assert outcomes.count((True, True)) > 100 * outcomes.count((True, False))


# One unit, which makes 1 from 2. With 3 to spend, no portfolio makes 2.
ONE_UNIT = Cover([(2, -1, 1)], ["u"], [0], [], None, ((1, 0, 0), (0, 1, 0)), 1, 2, None)
CAPS, CLOSE = (3, -2), [LEAF, 1, 0, 1, 1]


@pytest.mark.parametrize(
    "numbers",
    [
        [CUT, 2, 1, 0, LEAF, 0, 1, 0, 1, 0],
        [BRANCH, 0, 1 << 70, EMPTY, *CLOSE],
        [LEAF, 1, 0, 1, 5000],
        [*[BRANCH, 0, 9] * 9000, *[EMPTY] * 9000, *CLOSE],
    ],
    ids=["a cut", "countless copies", "duals far apart", "very deep"],
)
def test_the_plain_checker_confirms_what_is_out_of_range(numbers):
    tree = encode(numbers)
    assert compare("no_portfolio", ONE_UNIT, CAPS, tree) == (True, False)
    assert FastChecker().no_portfolio(ONE_UNIT, CAPS, tree) > 0


@pytest.mark.parametrize(
    "numbers",
    [
        [],
        [*CLOSE, EMPTY],
        [LEAF, 1, 20_000, 1, 20_001],
        [SCALE, 20_000, 20_000, 0, *CLOSE],
        [LEAF, 1 << 20_000, 0, 2 << 20_000, 0],
        [*[FRAME, 0] * 5, *CLOSE],
        [FRAME, 2, 0, 0, *CLOSE],
        [FRAME, 1, 1, *CLOSE],
        [SPLIT, 0, 0, *CLOSE * 2],
        [FRAME, 0, SPLIT, 2, 0, *CLOSE * 2],
        [FRAME, 0, SPLIT, 0, 1 << 62, *CLOSE * 2],
        [FRAME, 0, *(n for d in range(513) for n in (SPLIT, 2 * d, 0, *CLOSE)), *CLOSE],
        [SHORT + 1 + 2 * 0b111, 1, 2, 0],
        [BRANCH, 1, 1, EMPTY, *CLOSE],
        [RULE_OUT, 1, *CLOSE],
        [BRANCH, 0, 0, *CLOSE * 2],
    ],
)
def test_a_sound_tree_that_breaks_a_rule_is_refused_in_the_same_words(numbers):
    tree = encode(numbers)
    assert compare("no_portfolio", ONE_UNIT, CAPS, encode(CLOSE)) == (True, True)
    words = verdict(PlainChecker(), "no_portfolio", ONE_UNIT, CAPS, tree)
    assert words.startswith("node ")
    assert verdict(FastChecker(), "no_portfolio", ONE_UNIT, CAPS, tree) == words


def test_a_padded_step_is_not_taken_for_duals():
    padded = bytes([128 + TAKE_ONE, 0])
    assert compare("no_portfolio", ONE_UNIT, CAPS, padded + encode(CLOSE)) == (False, False)


def test_open_branches_cannot_hoard_units():
    crowd = replace(ONE_UNIT, base=ONE_UNIT.base * 2000, names="u" * 2000, kept=range(2000))
    opening = [DUALS, 1, 8000, 0, FRAME, 0, *[SPLIT, 0, 0] * 300]
    tree = encode([*opening, *CLOSE * 301])
    assert "words held" in verdict(FastChecker(), "no_portfolio", crowd, CAPS, tree)


def test_a_mapped_file_is_read_in_place_and_let_go(tmp_path):
    (tmp_path / "tree").write_bytes(b"before" + encode(CLOSE))
    with (
        (tmp_path / "tree").open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped,
    ):
        assert Unaided().no_portfolio(ONE_UNIT, CAPS, memoryview(mapped)[6:]) == 1


def test_amounts_beyond_floats():
    huge = replace(ONE_UNIT, base=[(2 * 10**400, -1, 1)])
    assert FastChecker().no_single_unit(huge, (2 * 10**400 - 1, -1)) is None
    assert "alone does better" in verdict(FastChecker(), "no_single_unit", huge, (10**401, -1))


def test_threads_share_one_checker(proofs):
    checker = FastChecker()
    alone = [checker.no_portfolio(*each) for each in proofs]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda each: checker.no_portfolio(*each), proofs)) == alone
