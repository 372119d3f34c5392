"""Reads YAML safely: every scalar stays text, so no tag is built and 007 stays 007."""

from collections.abc import Collection, Hashable
from pathlib import Path
from typing import Any

import yaml

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import Feedback
from fdhcg.tables import limits
from fdhcg.tables.cells.decoding import decode, read_bytes


class _TextLoader(yaml.BaseLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key {key.value!r} appears twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        if node.tag not in (
            self.DEFAULT_SCALAR_TAG,
            self.DEFAULT_SEQUENCE_TAG,
            self.DEFAULT_MAPPING_TAG,
        ):
            problem = f"tags such as {node.tag!r} are not allowed"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)
        return super().construct_object(node, deep)


def read_yaml(path: str | Path, feedback: Feedback) -> dict[str, Any]:
    """Read a file of keys and values, refusing tags and repeated keys."""
    text = decode(read_bytes(path, limits.YAML_BYTES), str(path), None, feedback)
    try:
        document = yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise FdhcgError(f"{path}{line}: not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, RecursionError):
        raise FdhcgError(f"{path}: not valid YAML, or nested too deeply.") from None
    return as_mapping(document or {}, str(path))


def as_mapping(value: Any, place: str, keys: Collection[str] | None = None) -> dict[str, Any]:
    """Refuse anything but a mapping, and any key beyond `keys`. `place` starts the message."""
    if not isinstance(value, dict):
        raise FdhcgError(f"{place}: expected lines of the form 'key: value'.")
    for key in value:
        if keys is not None and key not in keys:
            hint = suggestion(key, keys) or f" The keys are {', '.join(keys)}."
            raise FdhcgError(f"{place}: unknown key {key!r}.{hint}")
    return value


def as_texts(value: Any, place: str) -> list[str]:
    """Accept one text or a list of texts, and give a list."""
    texts = [value] if isinstance(value, str) else value
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise FdhcgError(f"{place}: expected a value or a plain list of values.")
    return texts


def as_text(value: Any, place: str) -> str:
    if not isinstance(value, str):
        raise FdhcgError(f"{place}: expected a single value.")
    return value
