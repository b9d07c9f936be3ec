"""From a graph to a checked colouring."""

import math
import os
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from satswarm.cnf.answers import Status
from satswarm.errors import InputError, NoColoringError, SettingsError
from satswarm.problems.coloring.attempt import Attempts
from satswarm.problems.coloring.bounds import Bounds
from satswarm.problems.coloring.network import Network, from_labels
from satswarm.problems.coloring.tuning import for_coloring
from satswarm.problems.sat.modes import REFINERS
from satswarm.search.clock import Clock
from satswarm.search.plan import Plan, Progress, checked_budget
from satswarm.search.result import AlwaysTrue
from satswarm.search.tuned import ParamsLike, swarm_params
from satswarm.support import checks
from satswarm.support.outfile import is_stream
from satswarm.support.wording import counted
from satswarm.swarms.registry import SolverLike, choose_swarm

if TYPE_CHECKING:
    import networkx as nx

Node = TypeVar("Node", bound=Hashable)

# The last look at the clock is followed by a pass over the edges, a check and the dictionary.
_CLOSING_SECONDS_PER_EDGE = 5e-8


@dataclass(frozen=True)
class ColoringResult(AlwaysTrue):
    """`coloring` is set only once every edge is checked. docs/colouring.md explains each field."""

    status: Status
    coloring: dict[Any, int] | None = field(repr=False)
    colors_used: int | None
    lower_bound: int
    optimal: bool
    clique: list[Any] = field(repr=False)
    message: str
    seed: int
    stopped_by: str
    seconds: float = field(compare=False)
    generations: int
    steps: int
    evaluations: int = 0


def color(
    graph: "nx.Graph[Node]", colors: int | None = None, *, complete: bool = True, **options: Any
) -> dict[Node, int]:
    """A colour in `range(colors)` for each node, different at the two ends of every edge.

    >>> import networkx as nx
    >>> sorted(color(nx.complete_graph("abc"), 3, seed=1).values())
    [0, 1, 2]

    With no `colors`, as few are used as the time allows. Directions and repeated edges make no
    difference. The options are those of `search_coloring`. Raises `NoColoringError` when there is
    no such colouring, or none is found in time.
    """
    result = search_coloring(graph, colors, complete=complete, **options)
    if result.coloring is None:
        raise NoColoringError(result.message, result.status)
    return result.coloring


def search_coloring(
    graph: "nx.Graph[Any] | Network",
    colors: int | None = None,
    *,
    solver: SolverLike = "icala",
    refine: str = "auto",
    seed: int | None = None,
    time_limit: float | None = 60,
    max_generations: int | None = None,
    max_evaluations: int | None = None,
    params: ParamsLike = None,
    callback: Callable[[Progress], object] | None = None,
    on_improvement: Callable[[int, float], object] | None = None,
    threads: int | None = None,
    simplify: bool = True,
    normalized: bool = False,
    complete: bool = True,
    proof: str | os.PathLike[str] | None = None,
    drop_loops: bool = False,
) -> ColoringResult:
    """Like `color`, but gives the bounds too, and a status in place of `NoColoringError`.

    The options mean what they do for `solve`. A `proof`, or any `refine` but `auto`, takes the way
    through the CNF. Without `colors`, `on_improvement` gets the colours and the seconds of each
    better colouring, and Ctrl-C returns the best so far. `drop_loops` ignores each edge from a
    node to itself, with which no colouring exists.
    """
    through_cnf = checks.one_of("refiner", refine, REFINERS) != "auto" or proof is not None
    swarm = choose_swarm(solver, swarm_params(params, solver, refine, "coloring"), refine)
    plan = Plan(
        swarm if through_cnf else for_coloring(swarm),
        refine,
        *checked_budget(seed, max_generations, max_evaluations, threads, complete),
        simplify,
        normalized,
        callback,
    )
    colors = checks.optional_whole_number("colors", colors, 1)
    if colors is None and proof is not None and is_stream(proof):
        raise SettingsError("a proof goes to a pipe only for a given number of colours")
    clock = Clock(checks.seconds_limit(time_limit))
    network = graph if isinstance(graph, Network) else _network_of(graph)
    if drop_loops:
        network = network.without_loops()
    clock.reserve(_CLOSING_SECONDS_PER_EDGE * len(network.edges))
    attempts = Attempts(plan, clock, complete, proof)
    one, other = network.edges.T
    if len(loops := one[one == other]):
        cause = f"node {network.nodes[loops[0]]!r} has an edge to itself (a self-loop)"
        remedy = "--drop-loops (drop_loops=True) ignores such edges"
        return _unsearched("unsat", f"{cause}, so no colouring exists; {remedy}", attempts)
    bounds: Bounds | None = None

    def improved() -> None:
        if on_improvement and bounds and colors is None:
            on_improvement(bounds.upper, clock.seconds())

    def search() -> None:
        nonlocal bounds
        bounds = Bounds(network, attempts, improved)
        _close_in(bounds, colors, through_cnf)

    def has_answer() -> bool:
        return bool(bounds and bounds.colors is not None and bounds.upper <= (colors or math.inf))

    def result() -> ColoringResult:
        if bounds is None:
            return _unsearched("unknown", _gave_up(attempts), attempts)
        return _result(network, colors, bounds, attempts)

    with clock.catching_interrupts():
        return attempts.concluded(search, has_answer, result)


def _close_in(bounds: Bounds, colors: int | None, through_cnf: bool) -> None:
    if colors is None or not through_cnf:
        bounds.color_greedily()
    if colors is None:
        bounds.seek_clique(bounds.upper, thorough=True)
        while bounds.lower < bounds.upper and bounds.attempt(bounds.upper - 1, through_cnf):
            pass
    elif bounds.colors is None or bounds.upper > colors:
        bounds.seek_clique(min(colors, bounds.upper) + 1, thorough=False)
        if bounds.lower <= colors:
            bounds.attempt(colors, through_cnf)


def _unsearched(status: Status, message: str, attempts: Attempts) -> ColoringResult:
    ending = attempts.plan.seed, attempts.stopped_by, attempts.clock.seconds()
    return ColoringResult(status, None, None, 0, False, [], message, *ending, 0, 0)


def _gave_up(attempts: Attempts) -> str:
    return f"no colouring was found (stopped by {attempts.stopped_by}, seed {attempts.plan.seed})"


def _network_of(graph: object) -> Network:
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    return from_labels(graph, graph.edges())


def _result(
    network: Network, colors: int | None, bounds: Bounds, attempts: Attempts
) -> ColoringResult:
    status: Status = "sat"
    coloring, optimal = None, False
    if bounds.colors is not None and bounds.upper <= (colors or bounds.upper):
        coloring = dict(zip(network.nodes, bounds.colors.tolist(), strict=True))
        optimal = bounds.lower == bounds.upper
        message = f"found by {bounds.finder}, and checked on every edge"
        if colors is None:
            bound = (
                "this is optimal"
                if optimal
                else f"at least {bounds.lower} {'is' if bounds.lower == 1 else 'are'} needed"
            )
            message = f"{counted(bounds.upper, 'colour')}, {message}; {bound} ({bounds.why})"
    elif colors and bounds.lower > colors:
        status, message = (
            "unsat",
            f"no colouring with {counted(colors, 'colour')} exists ({bounds.why})",
        )
    else:
        status, message = "unknown", _gave_up(attempts)
    settled = optimal or (colors is not None and status != "unknown")
    return ColoringResult(
        status=status,
        coloring=coloring,
        colors_used=None if coloring is None else bounds.upper,
        lower_bound=bounds.lower,
        optimal=optimal,
        clique=[network.nodes[node] for node in bounds.clique.tolist()],
        message=f"{message}; {attempts.skipped}" if attempts.skipped else message,
        seed=attempts.plan.seed,
        stopped_by="answer" if settled else attempts.stopped_by,
        seconds=attempts.clock.seconds(),
        generations=attempts.generations,
        steps=attempts.steps,
        evaluations=attempts.evaluations,
    )
