"""The words with which a measure explains itself in summaries, pages and methods."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fdhcg.analyses import literature
from fdhcg.model.drawing import Passage
from fdhcg.model.figures import Figure, percent


class IndexWording(NamedTuple):
    """What an index of productivity is called when it rests on some measure.

    In the method, `qualifier` stands before the name. `remark` follows that sentence, and cites
    `references`.
    """

    name: str = "Malmquist index"
    remark: str = ""
    references: Sequence[str] = ()
    qualifier: str = ""


class Wording(NamedTuple):
    """`reading` tells how to read a score, and `method` is the measure's part of the method.

    `gain` ends the sentence "Whole copies of the best could ...". It takes the distance from an
    efficient score, and the word "its" or "their". `distance` spells such a distance alone.
    `super_method` says how efficient units are ranked.
    """

    reading: str
    method: Passage
    gain: Callable[[Figure, str], str]
    distance: Callable[[Figure], str] = percent
    of_index: IndexWording = IndexWording()
    super_method: Passage = Passage(
        "To rank the efficient units, each was scored again without itself (super-efficiency; "
        "Andersen and Petersen, 1993).",
        [literature.ANDERSEN_PETERSEN],
    )
