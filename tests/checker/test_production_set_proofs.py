"""Trees over production sets: forged, damaged and hostile ones are refused."""

import json
import random
import threading
import tracemalloc
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from fdhcg.certificates import set_trees
from fdhcg.checker.plain.replay import ProofError
from fdhcg.checker.production_sets import pricing_proofs
from fdhcg.checker.production_sets.replay import SetChecker, SetQuestion
from fdhcg.legacy_v1.claims import SetCheckerV1
from fdhcg.model.problem import Pool, Problem
from fdhcg.model.technology import ProductionSet
from fdhcg.search.engine_interface import Budget
from fdhcg.search.master_batches import drive
from fdhcg.search.production_sets.column_generation import Generator
from fdhcg.search.production_sets.search import GeneratedSearch
from fdhcg.search.production_sets.sets import prepare
from fdhcg.search.production_sets.subproblem import Space
from fdhcg.tables.technology.constraints import parse_constraint
from tests.oracles import enumeration

VARIABLES = "x0", "x1", "y0", "y1"
STEPS = (Fraction(1),) * 4
RANGES = (1, 4), (0, 3), (0, 6), (0, 6)
AID_CHOICES = (), ("proper",), ("lagrangian", "proper"), ("lagrangian", "verification")


@dataclass(frozen=True)
class Case:
    """One unit, scored against itself, another unit and one set."""

    constraint: str
    own: tuple = (7, 5, 9, 8)
    orientation: str = "input"
    aids: tuple = ()
    integers: tuple = VARIABLES
    other: tuple = (9, 9, 0, 0)

    @property
    def source(self):
        bounds = {n: tuple(map(Fraction, ends)) for n, ends in zip(VARIABLES, RANGES, strict=True)}
        constraints = tuple(parse_constraint(self.constraint, VARIABLES, "here"))
        return ProductionSet("s", VARIABLES, self.integers, bounds, constraints)

    @property
    def question(self):
        column, other = ((*row[:2], -row[2], -row[3]) for row in (self.own, self.other))
        scaled = [(row < 2) == (self.orientation == "input") for row in range(4)]
        limits = tuple(a * (not s) for a, s in zip(column, scaled, strict=True))
        direction = tuple(abs(a) * s for a, s in zip(column, scaled, strict=True))
        return SetQuestion(limits, direction, {0: column, 1: other}, ["own", "other"])

    def search(self):
        question, stop = self.question, threading.Event()
        problem, pool = (
            Problem(question.limits, question.direction),
            Pool(question.columns, [0, 1], 2, 4),
        )
        space = Space(pool, [prepare(self.source, 2, 4, stop)], STEPS)
        generator = Generator(space, self.aids, Budget(), stop)
        start = problem.achieved(pool, {0: 1})
        return drive(GeneratedSearch(generator, problem, {0: 1}, start).run(), stop)

    def truth(self):
        points = product(*(range(low, high + 1) for low, high in RANGES))
        source = self.source
        inside = [p for p in points if source.contains(dict(zip(VARIABLES, p, strict=True)))]
        useful = [p for p in inside if (*p[:3], p[3] + 1) not in inside]
        totals = enumeration.totals_within([self.own, self.other, *useful], self.own[:2])
        score = enumeration.best_of(totals, self.own, 2, self.orientation)
        return score if self.orientation == "input" else -score

    def check(self, bound, tree, trusting=False):
        checker = (SetCheckerV1 if trusting else SetChecker)((self.source,), VARIABLES, STEPS, 2)
        tree = tree if isinstance(tree, bytes) else write(tree)
        return checker.check_tree(self.question, bound, memoryview(tree))

    def passes(self, bound, tree):
        try:
            return bool(self.check(bound, tree))
        except ProofError:
            return False


def read(tree):
    lines = (line.split() for line in tree.decode().splitlines())
    return [[word, *(int(n, 16) for n in numbers)] for word, *numbers in lines]


def write(steps):
    return "".join(" ".join([w, *(f"{n:x}" for n in ns)]) + "\n" for w, *ns in steps).encode()


def random_case(draw):
    a, b, c, d = (draw.randint(1, 5) for _ in range(4))
    return Case(
        f"{a} y0 + {b} y1 <= {c} x0 + {d} x1 - {draw.randint(0, 2)}",
        (draw.randint(3, 6), draw.randint(1, 4), draw.randint(1, 8), draw.randint(1, 8)),
        draw.choice(["input", "output"]),
        draw.choice(AID_CHOICES),
        other=(2, draw.randint(0, 2), draw.randint(0, 5), draw.randint(0, 5)),
    )


@cache
def honest_trees():
    draw = random.Random(1)
    cases = [random_case(draw) for _ in range(100)]
    return [(case, case.search()) for case in cases]


def forgeries(word, change):
    """Each honest tree with one step of this kind replaced by what `change` makes of it.

    Only where the search knew the final caps on inputs, so that it wrote no needless leaf.
    """
    for case, answer in honest_trees():
        if case.orientation == "input" or "proper" not in case.aids:
            continue
        steps = read(answer.tree)
        for at, step in enumerate(steps[:40]):
            if step[0] == word and (changed := change(step)) is not None:
                yield case, answer.value, steps[:at] + changed + steps[at + 1 :]


def test_honest_trees_pass_and_use_every_kind_of_step():
    words = set()
    for case, answer in honest_trees():
        assert case.check(answer.value, answer.tree) == answer.tree.count(b"terminal")
        assert not case.passes(answer.value + Fraction(1, 1000), answer.tree)
        words |= {step[0] for step in read(answer.tree)}
    assert words == {"unit", "box", "cut", "terminal", "split", "leaf"}


FORGERIES = {
    "a gain denied": ("terminal", lambda s: [[s[0], 0, *s[2:]]] if s[1] else None),
    "a node dropped": ("terminal", lambda s: []),
    "a split dropped": ("split", lambda s: []),
    "a leaf dropped": ("leaf", lambda s: []),
    "a negative dual": ("leaf", lambda s: [[*s[:-1], -s[-1]]] if s[2:] else None),
    "a row made up": ("leaf", lambda s: [[*s, 99, 1]] if s[2:] else None),
    "a part called empty": ("leaf", lambda s: [["leaf", 0]] if s[1] else None),
    "a face with no side": ("box", lambda s: [[*s, 0, 0, 1]]),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_step_is_refused_wherever_it_stands(name):
    verdicts = [case.passes(bound, steps) for case, bound, steps in forgeries(*FORGERIES[name])]
    assert set(verdicts) == {False}


# y0 + y1 is at most 3 x0, which is just what the unit makes; y0 can be 6 at x0 = 2.
PLAIN = Case("y0 + y1 <= 3 x0", (6, 9, 9, 9), "output")
PROOF = [["terminal", 0, 1, 3, 0, 1, 1], ["leaf", 1, 4, 1]]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([PROOF[0], ["leaf", 1, 4, 2]], "do not show that 's' gains no more"),
        ([PROOF[0], ["leaf", 1]], "do not show that 's' gains no more"),
        ([PROOF[0], ["leaf", 0, 4, 1]], "do not show that 's' has no point"),
        ([PROOF[0], ["leaf", 1, 2, 1, 3, 1]], "a row that is not there"),
        ([PROOF[0], ["leaf", 1, -1, 1]], "a row that is not there"),
        ([PROOF[0], ["leaf", 1, 4, 1, 4, 1]], "something twice"),
        ([["terminal", 0, 1, 2, 0, 1, 1], PROOF[1]], "do not show"),
        ([["terminal", 4 * 10**30 - 1, 10**30, 2, 0, 1, 1], PROOF[1]], "do not show"),
        ([["terminal", 4, 1, 2, 0, 1, 1], PROOF[1]], "a leaf needs"),
        ([["terminal", -1, 1, 3, 0, 1, 1], PROOF[1]], "negative"),
        ([["terminal", 0, 0, 3, 0, 1, 1], PROOF[1]], "no fraction"),
        ([PROOF[0][:-1], PROOF[1]], "one dual for each row"),
        ([PROOF[0]], "still open"),
        ([PROOF[0], *PROOF], "leaves a part open"),
        ([*PROOF, *PROOF], "goes on after"),
        ([["cut", 0, 1, 0, 0, 1, 1], PROOF[1], *PROOF], "do not show"),
        ([["unit", 0, 0], ["cut", *PROOF[0][1:], 0]], "out of place"),
        ([["box", 1, 0]], "names no set"),
        ([], "still open"),
    ],
)
def test_a_wrong_proof_is_refused_with_its_reason(steps, message):
    assert PLAIN.check(Fraction(-1), PROOF) == 1
    with pytest.raises(ProofError, match=message):
        PLAIN.check(Fraction(-1), steps)


def test_the_cells_must_follow_the_box_of_a_branch():
    """The second side charges 1 for each copy with y0 <= 2, so the proof must split just there."""

    def tree(face, split):
        first = [["terminal", 0, 1, 3, 0, 1, 1, 0], PROOF[1]]
        second = [["terminal", 0, 1, 30, 0, 10, 10, 1], ["split", split, 2, 1]]
        return [["box", 0, 1, 2, 1, face], *first, *second, *[["leaf", 1, 4, 10]] * 2]

    assert PLAIN.check(Fraction(-1), tree(2, 2)) == 2
    for face, split in (2, 3), (2, 1), (3, 2):
        with pytest.raises(ProofError, match="partly inside and partly outside"):
            PLAIN.check(Fraction(-1), tree(face, split))


def test_no_split_or_box_may_skip_the_values_between_two_whole_numbers():
    case = replace(PLAIN, integers=("x0", "y1"))
    with pytest.raises(ProofError, match="need not be whole"):
        case.check(Fraction(-1), [PROOF[0], ["split", 2, 2, 1], PROOF[1], PROOF[1]])
    with pytest.raises(ProofError, match="not a bound on an integer variable"):
        case.check(Fraction(-1), [["box", 0, 0, 2, 1, 2]])


def test_clipping_cannot_take_more_than_an_output_is_worth():
    """Clipped once, y0 is worth at most the demand of 1. Clipped twice, it would be a cost."""
    case, leaf = Case("y0 >= 5", (4, 9, 1, 0)), ["terminal", 0, 1, 1, 0, 1, 0]
    assert case.check(Fraction(1, 4), [leaf, ["leaf", 1, 2, 1]]) == 1
    with pytest.raises(ProofError, match="clips more"):
        case.check(Fraction(1), [["terminal", 0, 1, 1, 0, 9, 0], ["leaf", 1, 2, 11, 4, 2]])


@pytest.mark.long
def test_no_false_score_passes():
    """The best forgery is an honest proof for a poorer set, and then that proof altered."""
    draw, false = random.Random(0), 0
    for _ in range(30):
        case = random_case(draw)
        truth = case.truth()
        assert case.search().value == truth
        poorer = replace(
            case, constraint=f"{case.constraint} - {draw.choice(['y0 - y1', '3 y0', '3 y1'])}"
        )
        answer = poorer.search()
        if answer.value == truth:
            continue
        false += 1
        assert not case.passes(answer.value, answer.tree)
        for _ in range(40):
            steps = read(answer.tree)
            for step in draw.choices(steps, k=draw.randint(1, 3)):
                at = draw.randrange(1, len(step))
                step[at] = draw.choice([0, step[at] + 1, step[at] - 1, 2 * step[at], -step[at]])
            assert not case.passes(answer.value, steps)
    assert false > 5


def test_a_tree_of_format_1_passes_only_on_trust():
    tree = json.dumps([{"prices": [3, 0, 1, 1], "gain": "0"}]).encode()
    assert PLAIN.check(Fraction(-1), tree, trusting=True) == 1
    with pytest.raises(ProofError, match="the tree is damaged"):
        PLAIN.check(Fraction(-1), tree)
    with pytest.raises(ProofError, match="a leaf needs"):
        PLAIN.check(Fraction(-1, 2), tree, trusting=True)
    with pytest.raises(ProofError, match="still open"):
        PLAIN.check(Fraction(-1), write(PROOF[:1]), trusting=True)


HOSTILE = {
    "a long number": lambda: b"terminal " + b"f" * (set_trees.HEX_DIGITS + 1) + b"\n",
    "a long line": lambda: b"terminal" + b" 1" * set_trees.STEP_BYTES + b"\n",
    "a deep tree": lambda: b"unit 0 0\n" * (set_trees.TREE_DEPTH + 1),
    "a deep proof": lambda: write(PROOF[:1]) + b"split 0\n" * (pricing_proofs.PRICING_DEPTH + 1),
    "a long decimal": lambda: b'[{"prices":[' + b"9" * 10**6 + b'],"gain":"0"}]',
    "a long gain": lambda: b'[{"prices":[3,0,1,1],"gain":"1/' + b"9" * 10**6 + b'"}]',
    "nested lists": lambda: b'[{"prices":' + b"[" * 10**6 + b"}]",
    "a long object": lambda: b'[{"prices":[' + b"[]," * set_trees.STEP_BYTES + b"[]]}]",
    "a deep list": lambda: b"[" + b'{"unit":0,"at_most":0},' * (set_trees.TREE_DEPTH + 1),
    "a float": lambda: b'[{"prices":[3,0,1,1e0],"gain":"0"}]',
    "a tail": lambda: b'[{"prices":[3,0,1,1],"gain":"0"}] []',
}


@pytest.mark.parametrize("name", HOSTILE)
def test_a_hostile_tree_is_refused_in_little_memory(name, monkeypatch):
    monkeypatch.setattr(pricing_proofs, "PRICING_DEPTH", 1000)  # tracing memory is slow
    tree = HOSTILE[name]()
    tracemalloc.start()
    try:
        with pytest.raises(ProofError, match="damaged"):
            PLAIN.check(Fraction(-1), tree, trusting=True)
        assert tracemalloc.get_traced_memory()[1] < 60 * 10**6
    finally:
        tracemalloc.stop()


def test_damaged_bytes_raise_nothing_but_a_proof_error():
    draw = random.Random(2)
    old = b'[{"set":0,"box":[[0,2,null]],"at_most":0},{"prices":[3,0,1,1,0],"gain":"1/2"}]'
    trees = [(PLAIN, Fraction(-1), old)] * 40 + [(c, a.value, a.tree) for c, a in honest_trees()]
    for case, bound, tree in draw.choices(trees, k=1500):
        at = draw.randrange(len(tree))
        junk = bytes(draw.choices(b'0f-1 \n[]{}",:\xff/.', k=draw.randint(0, 2)))
        with pytest.raises(ProofError):
            damaged = tree[:at] + junk + tree[at + draw.randint(0, 9) :]
            case.check(bound + Fraction(1, 1000), damaged, trusting=True)
