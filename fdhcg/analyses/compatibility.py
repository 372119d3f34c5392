"""Which hulls, measures, analyses and kinds of data do not go together, in one table.

Whatever `CONFLICTS` does not list goes together. The refusals, the advice, docs/combinations.md
and the test of every pair of options are all made from it.

A study is described by its *traits*, each of which may have a value: its command, the options that
are given or that choose among alternatives, and a few facts about its data. A *term* of the table
names some traits, and is written in one of these ways:

    --slacks                                  the study has this trait
    no --group                                it has not
    --measure sbm                             it has the trait with this value
    --measure other than radial or cost       it has the trait with any other value

The last form keeps a new hull or measure out until someone has thought about it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Literal, NamedTuple, get_args, get_origin

from fdhcg.model.declared import flag_of
from fdhcg.model.errors import FdhcgError
from fdhcg.model.hull import Hull
from fdhcg.model.request import Request
from fdhcg.model.study import Study

Traits = Mapping[str, str]  # The value is empty where a trait has none.

NEGATIVE_OUTPUT = "a negative output"
ONLY_RATIOS = "ratios that leave nothing to add up"
BINDING_MAX_COPIES = "--max-copies below any --max-total"


class Conflict(NamedTuple):
    """None of `these` goes with any of `those`, where all of `when` hold too.

    `wording` is the refusal. Its fields are the two traits that were found, the `flag` of the first
    and the `value` of the second, and the `reason`, which is a `predicate` without its "it".
    """

    these: tuple[str, ...]
    those: tuple[str, ...]
    reason: str
    when: tuple[str, ...] = ()
    wording: str = "{this} does not go with {that}: {reason}."


def _whole_copies_only(*these: str, reason: str, when: tuple[str, ...] = ()) -> Conflict:
    wording = "{flag} {predicate}, so it goes with --hull frh only, and not {value}."
    return Conflict(these, ("--hull other than frh",), reason, when, wording)


_SO_NOT_WITH = "{this} {predicate}, so not with {that}."
_ESTIMATES = "--bootstrap", "--regress", "--test-returns"

CONFLICTS = (
    # Hulls
    _whole_copies_only("--max-copies", "--max-total", reason="it counts whole copies"),
    _whole_copies_only("--technology", reason="it designs whole units"),
    _whole_copies_only("frontier", reason="it lists the separate input mixes of whole copies"),
    _whole_copies_only("explain", reason="it tells of the branching that whole copies need"),
    _whole_copies_only(
        "--method other than branch", reason="it chooses how to search among whole copies"
    ),
    _whole_copies_only(
        "--node-limit",
        reason="it bounds the branching that whole copies need",
        when=("no --compare",),
    ),
    # Measures
    Conflict(
        ("--direction",),
        ("--measure other than radial or directional",),
        "it is a measure of its own",
        wording=_SO_NOT_WITH,
    ),
    Conflict(
        ("--direction",),
        ("--orientation other than both",),
        "it moves the columns that it names",
        wording=_SO_NOT_WITH,
    ),
    Conflict(
        ("--measure cost",),
        ("--orientation other than input",),
        "it moves the inputs",
        wording=_SO_NOT_WITH,
    ),
    Conflict(
        ("--measure revenue",),
        ("--orientation other than output",),
        "it moves the outputs",
        wording=_SO_NOT_WITH,
    ),
    Conflict(
        ("--prices",),
        ("--measure other than cost or revenue",),
        "no other measure has prices",
        wording="--prices goes with --measure cost or --measure revenue.",
    ),
    Conflict(
        ("--scale",),
        ("--direction",),
        "it divides two efficiencies, and --direction gives none, since its score is in the data's "
        "units. Use --orientation both, along each unit's own amounts",
    ),
    Conflict(
        ("export",), ("--measure sbm",), "it writes a linear model, and that measure is a ratio"
    ),
    # Generated units
    Conflict(
        (
            *("malmquist", "merge", "frontier", "what-if", "export"),
            *("--direction", "--measure other than radial", "--orientation both"),
            *("--max-copies", "--max-total", "--weights", "--ratio", NEGATIVE_OUTPUT),
            *("--compare", "--slacks", "--tolerance", "--scale", "--method other than branch"),
        ),
        ("--technology",),
        "it works on observed units only",
        wording=_SO_NOT_WITH,
    ),
    # Weights
    Conflict(
        ("--weights",),
        ("--measure other than radial or directional",),
        "that weighs the columns in its own way. Weights go with radial and directional measures",
    ),
    Conflict(
        ("--weights",),
        ("--slacks",),
        "one column may make up for another, so none has a slack of its own",
    ),
    Conflict(("--weights",), ("frontier",), "that lists the mixes of inputs at any weights"),
    # Ratios
    Conflict(("--ratio",), ("merge",), "that adds up the members' columns"),
    Conflict(("--ratio",), ("frontier",), "that adds up each input"),
    Conflict(
        ("--hull other than fdh", "--compare", "--scale", "malmquist"),
        (ONLY_RATIOS,),
        "it adds units up, and needs an input and an output that are amounts. Only a score on "
        "--hull fdh can do without",
    ),
    # Negative outputs
    Conflict(
        ("--tolerance",),
        (NEGATIVE_OUTPUT,),
        "it moves a whole column by one factor, which makes a profit better and a loss worse",
    ),
    Conflict(("frontier",), (NEGATIVE_OUTPUT,), "nothing then bounds the mixes to be searched"),
    Conflict(
        ("explain",),
        (NEGATIVE_OUTPUT,),
        "it tells the search in the terms of the paper, which has none",
    ),
    Conflict(
        ("--super", "--outliers", "malmquist"),
        (NEGATIVE_OUTPUT,),
        "nothing then bounds the search. Use one orientation, or another hull",
        when=("--hull frh", "--measure sbm", "--orientation both"),
        wording="On whole copies, {this} with --measure sbm --orientation both does not go with "
        "{that}: {reason}.",
    ),
    # Estimates and outliers
    Conflict(
        _ESTIMATES,
        ("--measure other than radial", "--direction", "--orientation both"),
        "its statistics hold for the radial measure in input or output orientation only",
    ),
    Conflict(
        _ESTIMATES,
        ("--weights", "--ratio", "--max-copies", "--max-total", "--technology"),
        "its statistics hold for the plain hulls of the observed units only",
    ),
    Conflict(
        _ESTIMATES,
        (NEGATIVE_OUTPUT,),
        "it moves units along their rays, where a loss would shrink with the other outputs",
        when=("--orientation output",),
    ),
    Conflict(
        _ESTIMATES,
        ("--reference", "--peers-where"),
        "it takes the scored units to be the sample that makes the frontier",
    ),
    Conflict(
        _ESTIMATES,
        ("--outliers",),
        "its statistics do not allow for units that are dropped for their scores. Find the "
        "outliers first, and then leave them out with --exclude",
    ),
    Conflict(
        ("--regress", "--test-returns", "--by"),
        ("--group",),
        "it takes the scores of one frontier, and that makes several",
    ),
    Conflict(
        ("--regress", "--test-returns", "--by", "--outliers"),
        ("--dmu",),
        "it needs the score of every unit",
    ),
    Conflict(
        ("--by", "--outliers"),
        ("--direction",),
        "it compares efficiencies, and that gives none, since its score is in the data's units",
    ),
    Conflict(
        ("--bootstrap",),
        ("--hull frh", "--hull fdh", "--base other than adjacent"),
        "its method holds for the convex hulls of two adjacent periods only",
        when=("malmquist",),
    ),
    Conflict(
        ("--bandwidth",),
        ("no --bootstrap", "--hull frh", "--hull fdh"),
        "it smooths --bootstrap on a convex hull, or --test-returns",
        when=("no --test-returns",),
        wording="--bandwidth {predicate}, and this study has neither.",
    ),
    Conflict(
        ("--subsample",),
        ("no --bootstrap", "--hull other than frh or fdh"),
        "it serves only --bootstrap on frh or fdh",
        wording="--subsample {predicate}.",
    ),
    Conflict(
        ("--regression tobit",),
        ("no --regress",),
        "it chooses the kind of regression",
        wording="--regression {predicate}, so it needs --regress COLUMNS.",
    ),
    Conflict(
        ("--outliers",),
        ("--reference", "--peers-where"),
        "it looks for outliers among units that are each other's peers",
    ),
    Conflict(
        ("what-if", "export"),
        ("--outliers",),
        "who is an outlier rests on all units at once. Leave the outliers out with --exclude",
    ),
    # Peers, groups and solvers
    Conflict(("--peers-where",), ("--reference",), "the peers are then the reference table's rows"),
    Conflict(
        ("--meta",),
        ("no --group",),
        "it sets groups beside each other",
        wording="--meta {predicate}, so it needs --group COLUMN.",
    ),
    Conflict(
        ("--method other than branch",),
        ("--solver native",),
        "it runs on CBC",
        wording="{this} {predicate}. Leave out {that}.",
    ),
    Conflict(
        ("--method cuts",),
        (BINDING_MAX_COPIES,),
        "it cannot express --max-copies",
        wording="{this} {predicate}. Use --method branch.",
    ),
)


def traits_of(request: Request, study: Study | None = None, command: str | None = None) -> Traits:
    """The traits of a request, with those of its data once there is a `study`.

    `command` replaces the request's, for those like `explain` that build on a request of `score`.
    """
    traits = {command or request.command: ""}
    for options in (request.model, *request.analyses, request.sources, request.search):
        for declared in fields(options):
            value, flag = getattr(options, declared.name), flag_of(declared.name)
            if isinstance(value, Hull) or (isinstance(value, str) and _is_choice(declared.type)):
                traits[flag] = str(value)
            elif value is not None and value is not False and not _is_empty_list(value):
                traits[flag] = ""
    if request.reading.peers_where is not None:
        traits["--peers-where"] = ""
    if request.model.most_copies:
        traits[BINDING_MAX_COPIES] = ""
    if study and study.technology:  # A stored report has the sets, but no longer their file.
        traits["--technology"] = ""
    if study and study.variables.negative:
        traits[NEGATIVE_OUTPUT] = f"such as {study.table.variables[study.variables.negative[0]]!r}"
    if study and study.variables.lack_of_volumes:
        traits[ONLY_RATIOS] = f"({study.variables.lack_of_volumes})"
    return traits


def refusal(traits: Traits) -> str | None:
    """Why a study of these traits is refused, by the first conflict that it has. Else None."""
    for conflict in CONFLICTS:
        this, that = _first_found(conflict.these, traits), _first_found(conflict.those, traits)
        if this and that and all(_found(term, traits) for term in conflict.when):
            return conflict.wording.format(
                this=this,
                that=that,
                flag=this.split()[0],
                value=that.split()[-1],
                reason=conflict.reason,
                predicate=conflict.reason.removeprefix("it "),
            )
    return None


def require_compatible(
    request: Request, study: Study | None = None, command: str | None = None
) -> None:
    """Raise FdhcgError if the options, or the options and the data, do not go together."""
    if message := refusal(traits_of(request, study, command)):
        raise FdhcgError(message)


def _first_found(terms: Iterable[str], traits: Traits) -> str | None:
    return next(filter(None, (_found(term, traits) for term in terms)), None)


def _found(term: str, traits: Traits) -> str | None:
    """The trait that the term names, spelt with its value, or None if the study lacks it."""
    if term in traits:
        return f"{term} {traits[term]}".rstrip()
    if term.startswith("no "):
        return None if term[3:] in traits else term
    flag, _, wanted = term.partition(" ")
    if not (value := traits.get(flag)):
        return None
    if wanted.startswith("other than "):
        allowed = wanted.removeprefix("other than ").split(" or ")
        return None if value in allowed else f"{flag} {value}"
    return term if value == wanted else None


def _is_choice(kind: object) -> bool:
    """Whether an option's type is a Literal, or one that may also be None."""
    return get_origin(kind) is Literal or any(map(_is_choice, get_args(kind)))


def _is_empty_list(value: object) -> bool:
    return isinstance(value, tuple) and not value
