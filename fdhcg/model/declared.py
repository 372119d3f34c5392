"""Options as dataclass fields.

One declaration gives the flag, the config key, the API keyword, and the entry in run.json.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import Field, dataclass, field, fields
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Self, TypeVar, Union, dataclass_transform, get_args, get_origin

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.labels import join_names

Value = TypeVar("Value")
Names = tuple[str, ...]

# What the options with these metavars take.
_TEXTS = {
    "CONDITION": "a condition as text, such as 'year > 2020'",
    "NAME=FORMULA": "a formula as text, such as 'totex=opex+capex'",
    "NAME": "names",
}


def option(
    default: Value,
    help: str,
    metavar: str | None = None,
    *,
    repeated: bool = False,
    spelling: Callable[[str], Value] | None = None,
) -> Value:
    """Declare a field of a class of options, with its default and its line of --help.

    The metavars FILE and DIR mark a path, and a,b marks a text that may list several names. A
    `repeated` flag may be given many times, with one value each time. `spelling` turns the user's
    word into the value, for a choice that has several names.
    """
    metadata = {"help": help, "metavar": metavar, "repeated": repeated, "spelling": spelling}
    return field(default=default, metadata=metadata)


def flag_of(name: str) -> str:
    """The flag of an option, such as --max-copies for max_copies."""
    return "--" + name.replace("_", "-")


def kind_of(declared: Field[Any]) -> Any:
    """The field's type without None: bool, int, float, str, Names, or a Literal."""
    kind = declared.type
    if get_origin(kind) in (Union, UnionType):
        return next(each for each in get_args(kind) if each is not NoneType)
    return kind


@dataclass_transform(frozen_default=True)
def declares(kind: type[Value]) -> type[Value]:
    """Make a class of options a frozen dataclass.

    It gets no __eq__ or __repr__, since making those for every class would slow each start.
    """
    return dataclass(frozen=True, eq=False, repr=False)(kind)


@declares
class Options:
    """A group of options that belong together. Each field is made by `option`."""

    @classmethod
    def pick(cls, values: Mapping[str, Any]) -> Self:
        """Build from those of the values that are fields here; None leaves the default."""
        return cls(
            **{
                declared.name: _convert(values[declared.name], declared)
                for declared in fields(cls)
                if values.get(declared.name) is not None
            }
        )

    @property
    def values(self) -> dict[str, Any]:
        """The value of every option, by its name."""
        return {declared.name: getattr(self, declared.name) for declared in fields(self)}

    @property
    def given(self) -> dict[str, Any]:
        """The values that are not the defaults."""
        values = self.values
        return {d.name: values[d.name] for d in fields(self) if values[d.name] != d.default}


def _convert(value: Any, declared: Field[Any]) -> Any:
    kind, flag = kind_of(declared), flag_of(declared.name)
    if kind is Any:
        return value
    if spelling := declared.metadata["spelling"]:
        return spelling(str(value))
    _refuse_worked_out(value, flag, declared.metadata["metavar"])
    if kind is bool:
        return bool(value)
    if kind == tuple[Names, ...]:
        # A plain list of names is one list, and not many of one name each.
        parts = list(value) if _is_list(value) else [value]
        return tuple(map(_names, parts if all(map(_is_list, parts)) else [parts]))
    if get_origin(kind) is tuple:
        return _names(value)
    if get_origin(kind) is Literal:
        check_choice(flag, value, get_args(kind))
        return value
    if kind is str and declared.metadata["metavar"] == "a,b" and _is_list(value):
        return join_names(_names(value)) or None
    if kind is str and isinstance(value, str | os.PathLike | Real):
        return str(os.fspath(value) if isinstance(value, os.PathLike) else value)
    if kind is not str and isinstance(value, Real) and not isinstance(value, bool):
        try:
            if kind is float or isinstance(value, Integral) or float(value).is_integer():
                return kind(value)
        except OverflowError:
            pass
    wanted = {str: "text", int: "a whole number", float: "a number"}[kind]
    raise FdhcgError(f"{flag} is {value!r:.60}, but must be {wanted}.")


def _refuse_worked_out(value: Any, flag: str, metavar: str | None) -> None:
    """Refuse what Python has worked out, such as df.year > 2020, in place of a text or a name."""
    if metavar not in _TEXTS or isinstance(value, Iterator):  # A look would use an iterator up.
        return
    if isinstance(value, Mapping):
        is_sound = not any(map(_is_list, value.values()))
    elif metavar == "NAME":  # A name may be a number, but a mask is no list of names.
        is_sound = not str(getattr(value, "dtype", "")).startswith("bool")
    else:
        is_sound = all(isinstance(each, str) for each in (value if _is_list(value) else [value]))
    if not is_sound:
        raise FdhcgError(f"{flag} takes {_TEXTS[metavar]}, and not values that are worked out.")


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _names(value: Any) -> Names:
    if isinstance(value, Mapping):
        return tuple(f"{name}={amount}" for name, amount in value.items())
    return tuple(map(str, value if _is_list(value) else [value]))


def check_choice(flag: str, value: object, choices: tuple[str, ...]) -> None:
    """Raise FdhcgError, with the nearest choice, unless the value is one of the choices."""
    if value not in choices:
        raise FdhcgError(
            f"{flag} is {value!r:.60}, but must be one of {', '.join(choices)}."
            + suggestion(str(value), choices)
        )
