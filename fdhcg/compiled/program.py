"""A function to be compiled, and the sources that its machine code depends on."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[2]

# The machine code's one function takes a frame of 64-bit slots: the result, and then for each
# parameter its value, or its address and shape. It returns 0 unless the code raised an exception.
SYMBOL = "fdhcg_entry"

# It starts with a plain word, since a search for that is ten times as quick.
_IMPORT = re.compile(
    rb"fdhcg(?:(?<=from fdhcg)([\w.]*) import (\([^)]*|.*)|(?<=import fdhcg)([\w.]*))"
)


class CompilingError(Exception):
    """Machine code cannot be made or run here. The message says why, in words for the user."""


class Array(NamedTuple):
    """A C-contiguous NumPy array."""

    dtype: Any
    dimensions: int = 1


@dataclass(frozen=True)
class Program:
    """The declaration of a function to compile. Declaring it imports neither it nor Numba."""

    name: str
    module: str  # where `entry` is: a `step` that takes the parameters and returns an integer
    parameters: tuple[Array | type[int] | type[bytes], ...]

    def sources(self) -> dict[str, bytes]:
        """Return the text of its module, of the compiler, and of all they import from fdhcg."""
        texts: dict[str, bytes] = {}
        wanted = [self.module, "fdhcg.compiled.bitcode", "fdhcg.compiled.llvm_backend"]
        while wanted:
            module = wanted.pop()
            if module in texts:
                continue
            path = ROOT.joinpath(*module.split("."))
            if path.is_dir():
                continue
            texts[module] = path.with_suffix(".py").read_bytes()
            for origin, names, whole in _IMPORT.findall(texts[module]):
                imported = "fdhcg" + (origin or whole).decode()
                wanted.append(imported)
                if (folder := ROOT.joinpath(*imported.split("."))).is_dir():
                    for name in re.findall(r"\w+", names.decode()):
                        if (folder / f"{name}.py").exists():
                            wanted.append(f"{imported}.{name}")
        return texts

    def read_digest(self) -> str:
        """Hash the parameters and the sources as they are on the disk now."""
        digest = hashlib.sha256(repr(self.parameters).encode())
        for module, text in sorted(self.sources().items()):
            digest.update(f"{module} {len(text)} ".encode() + text)
        return digest.hexdigest()

    @cached_property
    def digest(self) -> str:
        """The hash of the sources at first use, under which the program's code is cached."""
        return self.read_digest()
