"""HTML and SVG elements. Whatever is not an element already is escaped, so text stays text."""

from collections.abc import Iterable
from html import escape
from typing import Union

from fdhcg.model.text import printable


class Markup(str):
    """Text that is already markup, and is not escaped again.

    Users' text must go through `tag` or `safe`.
    """

    __slots__ = ()


Content = Union[str, None, Iterable["Content"]]  # noqa: UP007


def tag(element: str, /, *children: Content, **attributes: str | float | None) -> Markup:
    """Make an element, escaping its attributes and every child that is not `Markup`.

    The attribute `class_` stands for class, and `font_size` for font-size. None leaves an attribute
    out.
    """
    listed = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    closing = "" if element in ("input", "meta") else f"</{element}>"
    return Markup(f"<{element}{listed}>{_joined(children)}{closing}")


def safe(text: str) -> str:
    """Escape text for HTML or SVG, and make its control codes harmless."""
    return escape(text if text.isprintable() else printable(text))


def _value(value: str | float) -> str:
    return safe(value) if isinstance(value, str) else f"{round(value, 2):g}"


def _joined(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Markup) else safe(content)
    return "".join(map(_joined, content or ()))
