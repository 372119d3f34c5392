"""A small checker of VIPR files, from the format's specification, for where viprchk is absent."""

from fractions import Fraction
from math import floor

_SENSES = {"L": -1, "E": 0, "G": 1}


def check_vipr(text):
    """Return the proven range, or fail an assertion."""
    words = iter(" ".join(line for line in text.splitlines() if not line.startswith("%")).split())

    def counted(section):
        assert next(words) == section
        return int(next(words))

    def terms():
        size = next(words)
        if size == "OBJ":
            return objective
        return {int(next(words)): Fraction(next(words)) for _ in range(int(size))}

    def constraint():
        next(words)
        return _SENSES[next(words)], Fraction(next(words)), terms()

    def is_whole(line):
        return all(at in integers and a.denominator == 1 for at, a in line.items())

    assert (next(words), next(words)) == ("VER", "1.0")
    for _ in range(counted("VAR")):
        next(words)
    integers = {int(next(words)) for _ in range(counted("INT"))}
    assert next(words) == "OBJ"
    sense = 1 if next(words) == "min" else -1
    objective = terms()
    count, _bounds = counted("CON"), next(words)
    facts = [(constraint(), set()) for _ in range(count)]
    assert (next(words), next(words)) == ("RTP", "range")
    proven = next(words), next(words)
    bound, attained = proven[::sense]
    for _ in range(counted("SOL")):
        _name, point = next(words), terms()
        assert is_whole({at: x for at, x in point.items() if at in integers})
        assert all(side * (_value(line, point) - rhs) >= 0 for (side, rhs, line), _ in facts)
        assert _value(objective, point) == Fraction(attained)
    for _ in range(counted("DER")):
        claim, _brace, reason = constraint(), next(words), next(words)
        if reason == "asm":
            assumed = {len(facts)}
        elif reason == "uns":
            one, below, other, above = (int(next(words)) for _ in range(4))
            low, high = sorted((facts[below][0], facts[above][0]), key=lambda fact: fact[0])
            assert is_whole(low[2]) and low[1].denominator == 1
            assert (low[0], high) == (-1, (1, low[1] + 1, low[2]))
            assert _implies(facts[one][0], claim) and _implies(facts[other][0], claim)
            assumed = facts[one][1] - {below} | facts[other][1] - {above}
        else:
            used = [(facts[at], factor) for at, factor in terms().items()]
            side, rhs, line = _combine([(fact, factor) for (fact, _), factor in used], claim[0])
            if reason == "rnd":
                assert is_whole(line)
                rhs = -side * floor(-side * rhs)
            assert _implies((side, rhs, line), claim)
            assumed = set().union(*(assumptions for (_, assumptions), _ in used))
        assert (next(words), next(words)) == ("}", "-1")
        facts.append((claim, assumed))
    assert not facts[-1][1]
    assert _implies(facts[-1][0], (sense, Fraction(bound), objective))
    return proven


def _value(line, point):
    return sum(a * point.get(at, 0) for at, a in line.items())


def _combine(parts, side):
    total = {}
    for (own_side, _, line), factor in parts:
        assert own_side * factor * side > 0
        for at, a in line.items():
            total[at] = total.get(at, 0) + a * factor
    return (
        side,
        sum(fact[1] * factor for fact, factor in parts),
        {k: a for k, a in total.items() if a},
    )


def _implies(fact, claim):
    side, rhs, line = fact
    return (not line and side * rhs > 0) or (
        (side, line) == claim[::2] and side * (rhs - claim[1]) >= 0
    )
