"""Hatch runs this when it builds a wheel, so that the first run need not wait for Numba."""

import pkgutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PrepareCode(BuildHookInterface):  # type: ignore[type-arg]
    """Compiles the `programs` of pyproject.toml into the wheel. A failure is only a warning."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        sys.path.insert(0, self.root)
        try:
            from fdhcg.compiled.cache import PREPARED
            from fdhcg.compiled.pipeline import prepare

            programs = [pkgutil.resolve_name(name) for name in self.config["programs"]]
            with ThreadPoolExecutor() as threads:
                list(threads.map(lambda each: prepare(each, Path(self._scratch.name)), programs))
            # An editable install finds the code in the cache, where `prepare` left it too.
            if version != "editable":
                place = PREPARED.relative_to(self.root).as_posix()
                build_data["force_include"][self._scratch.name] = place
        except Exception as error:
            self.app.display_warning(f"fdhcg will compile on first use instead: {error!r}")
        finally:
            sys.path.remove(self.root)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
