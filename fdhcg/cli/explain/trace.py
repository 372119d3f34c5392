"""Solves one unit again in Python, keeping the history of its tree."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from fdhcg.analyses.compatibility import require_compatible
from fdhcg.analyses.inquiry import Inquiry
from fdhcg.analyses.measures.measure import Score
from fdhcg.analyses.scores import Scores
from fdhcg.commands.solving.presolving import presolve_peers
from fdhcg.commands.solving.run import make_context
from fdhcg.commands.study import read
from fdhcg.model.answer import Answer, answer_each
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.problem import Problem
from fdhcg.model.question import Question
from fdhcg.model.request import Request
from fdhcg.model.study import Study
from fdhcg.parallel.threads import Threads
from fdhcg.search.engine_interface import Outcome, Task
from fdhcg.search.grid import Grid
from fdhcg.search.master_batches import Steps, drive
from fdhcg.search.optimise import Limits
from fdhcg.search.pools import PoolWithLp
from fdhcg.search.production_sets.search import GeneratedSearch
from fdhcg.search.reference.branch_and_price import BranchAndPrice
from fdhcg.search.reference.history import Node
from fdhcg.search.searcher import Searcher


@dataclass(frozen=True)
class Explanation:
    """One unit's finished search, with all that is needed to tell it.

    `sense` is 1 in the input orientation and -1 in the output orientation. `start` holds the units
    that the master started with, and `dropped` counts those left out beforehand.
    """

    study: Study
    grid: Grid
    sense: int
    unit: int
    problem: Problem
    score: Score
    tree: Node | GeneratedSearch
    start: Sequence[int]
    dropped: int


@dataclass
class _Keeping:
    """An engine whose first search grows from a root that the caller keeps."""

    engine: BranchAndPrice
    root: Node
    used: bool = False

    def search(self, task: Task) -> Steps[Outcome]:
        root, self.used = None if self.used else self.root, True
        return self.engine.search(task, root)


def explain(
    file: str, request: Request, start: Sequence[str], plain: bool, feedback: Feedback
) -> Explanation:
    """Read `file`, and search for the score of the one unit that the request names.

    `start` names the units that the master starts with. `plain` turns off presolve and the other
    reductions, which leaves the paper's method as it is.
    """
    require_compatible(request, command="explain")
    request, study = read(file, request, feedback)
    require_compatible(request, study, "explain")
    inquiry, options = Inquiry.of(request, study, files=False), request.search
    scores, (unit,) = inquiry.lead, inquiry.lead.cases
    assert isinstance(scores, Scores)
    question: Question = next(scores.ask(unit))
    first = study.peer_table.find_units(start, "--start")
    if strangers := [
        each for each in first if not study.reference_set.admits(question.peers, each)
    ]:
        raise FdhcgError(f"--start: {study.peer_table.names[strangers[0]]!r} is in another group.")
    if not any(question.form.direction):
        raise FdhcgError(f"{scores.name(unit)!r} has nothing to scale, so there is no search.")
    replacements = {}
    if not plain:
        presolving = make_context(inquiry, options, feedback)
        with closing(Threads(presolving, None)) as workers:
            replacements = presolve_peers(
                inquiry, presolving, workers, feedback, options.time_limit
            )
        feedback.end()
    context = make_context(inquiry, options, feedback)
    searcher, stop = (
        Searcher(study, options, context.arrays, context.engines, replacements),
        context.engines.stop,
    )
    scaled, members = searcher.scale(question), study.reference_set.members(question.peers.where)
    wanted = {*scaled.columns.pool.units, *first}
    order = (
        members
        if plain
        else searcher.pools.presolved(study.reference_set.presolved_set(question.peers)).order
    )
    pool = replace(scaled.columns.pool, units=[each for each in order if each in wanted])
    scaled, limits = (
        scaled._replace(columns=PoolWithLp(pool)),
        Limits(options.node_limit, options.time_limit),
    )

    tree: Node | GeneratedSearch
    if study.technology:
        tree = searcher.search_of_sets(scaled, limits)
        tree.generator.columns.update(dict.fromkeys(first))
        answer: Answer = drive(tree.run(), stop)
    else:
        first = first or ([unit] if plain and study.is_own_peer(unit) else [])
        tree = Node((), dict.fromkeys(pool.units, pool.most_copies), set(first))
        engine = _Keeping(
            BranchAndPrice(stop, options.method, options.solver == "native", plain), tree
        )
        optimisation = replace(searcher.optimisation(question, scaled), engine=engine)
        answer = drive(optimisation.run(limits, certify=False), stop)
    score = answer_each(scores.ask(unit), lambda _: answer)
    dropped = len(members) - len(wanted)
    return Explanation(
        study,
        searcher.grid,
        scores.measure.sense,
        unit,
        scaled.problem,
        score,
        tree,
        first,
        dropped,
    )
