"""Reads the YAML file of --technology."""

from fractions import Fraction
from pathlib import Path
from typing import Any

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.table import Table
from fdhcg.model.technology import ProductionSet, Technology
from fdhcg.tables.technology.constraints import parse_constraint, parse_number
from fdhcg.tables.yaml_files import as_mapping, as_text, as_texts, read_yaml

_TYPES = "continuous", "integer", "binary"


def read_technology(path: str | Path, table: Table, feedback: Feedback) -> Technology:
    """Read the production sets. Each has the table's variables, and may declare more."""
    document = as_mapping(read_yaml(path, feedback), str(path), ["sets"])
    sets = as_mapping(document.get("sets") or {}, f"{path}, sets")
    if not sets:
        raise FdhcgError(f"{path}: no production set is listed under 'sets'.")
    return tuple(
        _read_set(name, body, table, f"{path}, set {name!r}") for name, body in sets.items()
    )


def _read_set(name: str, body: Any, table: Table, place: str) -> ProductionSet:
    body = as_mapping(body, place, ["variables", "constraints"])
    declared = as_mapping(body.get("variables") or {}, f"{place}, variables")
    variables = tuple(dict.fromkeys((*table.variables, *declared)))
    integers, bounds = [], {}
    for variable in variables:
        here = f"{place}, variable {variable!r}"
        whole, low, high = _read_variable(declared.get(variable) or {}, here)
        if variable in table.variables and low < 0:
            raise FdhcgError(f"{here}: an input or output cannot be negative.")
        if high is not None and low > high:
            raise FdhcgError(f"{here}: min is above max, so the set is empty.")
        bounds[variable] = low, high
        integers += [variable] if whole else []
    texts = as_texts(body.get("constraints") or [], f"{place}, constraints")
    constraints = tuple(
        inequality
        for number, text in enumerate(texts, 1)
        for inequality in parse_constraint(text, variables, f"{place}, constraint {number}")
    )
    return ProductionSet(name, variables, tuple(integers), bounds, constraints)


def _read_variable(entry: Any, place: str) -> tuple[bool, Fraction, Fraction | None]:
    """Give whether a variable is a whole number, its least value, and its greatest if any."""
    if isinstance(entry, str):
        entry = {"type": entry} if entry.isalpha() else {"min": entry, "max": entry}
    entry = as_mapping(entry, place, ["type", "min", "max"])
    low, high = (
        parse_number(as_text(entry[key], place), place) if key in entry else None
        for key in ("min", "max")
    )
    constant = low is not None and low == high and low.denominator == 1
    kind = as_text(entry.get("type", "integer" if constant else "continuous"), place)
    if kind not in _TYPES:
        raise FdhcgError(f"{place}: the type is {kind!r}, but must be one of {', '.join(_TYPES)}.")
    if kind == "binary":
        high = Fraction(1) if high is None else min(high, Fraction(1))
        low = max(low or Fraction(0), Fraction(0))
    return kind != "continuous", low or Fraction(0), high
