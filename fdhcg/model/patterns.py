"""Regular expressions that are compiled when first used. Most tables need only a few of ours."""

import re
from typing import Any, cast


class _Deferred:
    def __init__(self, source: str, flags: int) -> None:
        self._source, self._flags = source, flags

    def __getattr__(self, name: str) -> Any:
        """Python calls this only once for each name, since the attribute is then our own."""
        found = getattr(re.compile(self._source, self._flags), name)
        setattr(self, name, found)
        return found


def deferred(source: str, flags: int = 0) -> re.Pattern[str]:
    """Return what `re.compile` would, for use through its own methods."""
    return cast(re.Pattern[str], _Deferred(source, flags))
