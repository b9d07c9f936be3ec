"""Which engine gets how much of the work on which kind of formula, and why.

Every row of `TABLE` that fits the simplified formula takes part. The shares are roughly per cent,
and are scaled to sum to 1. `learning.py` may later move work among the walks and the flow.
`scripts/benchmarks/engines.py` names, for each row, formulas that fare worse without it.
"""

import enum
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed, length_range
from satswarm.cnf.uniformity import is_evenly_spread, one_length
from satswarm.engines.clauses import Clauses


class Kind(enum.Flag):
    """What structure alone can tell of a formula. `kind_of` gives each formula one of the seven."""

    # Exactly-one choices cover most variables: among three or so, as in a 3-colouring, or more.
    FEW_OPTIONS, MANY_OPTIONS = 1, 2
    # Uneven lengths or occurrences, as in crafted and industrial formulas.
    STRUCTURED = 4
    # The others look random. These have a model only if one was hidden in them.
    OVERCONSTRAINED = 8
    # These lie near the threshold or below it. They are small enough for the ants, or hard enough
    # for them though larger, or neither.
    SMALL_RANDOM, MEDIUM_RANDOM, LARGE_RANDOM = 16, 32, 64
    RANDOM = SMALL_RANDOM | MEDIUM_RANDOM | LARGE_RANDOM
    ANY = 127


# By clause length, the variables at which the ants and a single walk are level. A sweep visits
# every variable, where a walk goes straight to the few false clauses.
_ANTS_UP_TO = {3: 2000, 4: 900, 5: 350, 6: 200, 7: 130}
# The density from which random 3-SAT is hard for a walk.
_HARD_3SAT = 0.978
# On a hard formula the ants reach further, and further still if a swarm steers them: the least
# density, and the two sizes. On an easier one the walk is done within its first descent.
_ANTS_ON_HARD_UP_TO = {
    3: (_HARD_3SAT, 2000, 3500),
    4: (0.945, 1200, 2000),
    5: (0.895, 1000, 2000),
    6: (0.85, 300, 600),
    7: (0.85, 250, 250),
}
_ANTS_UP_TO_WITH_CHOICES = 900
# The work for each literal after which the surveys' first attempt has failed, and after which a
# small formula is one of the few on which the ants stay trapped.
_SURVEYED, _LATE = 4000, 40_000
# Looking for symmetries or gates in a larger formula would hold up the time limit.
_MOST_LITERALS_EXAMINED = 1_000_000


def kind_of(clauses: Clauses, is_steered: bool = False) -> Kind:
    if clauses.choices:
        return Kind.FEW_OPTIONS if clauses.has_few_options else Kind.MANY_OPTIONS
    if not (one_length(clauses.lengths) and is_evenly_spread(clauses.counts)):
        return Kind.STRUCTURED
    if clauses.density > 1.1:
        return Kind.OVERCONSTRAINED
    if clauses.variables <= _ANTS_UP_TO.get(clauses.usual_length, 0):
        return Kind.SMALL_RANDOM
    least_density, alone, steered = _ANTS_ON_HARD_UP_TO.get(clauses.usual_length, (0, 0, 0))
    most = steered if is_steered else alone
    is_medium = clauses.density >= least_density and clauses.variables <= most
    return Kind.MEDIUM_RANDOM if is_medium else Kind.LARGE_RANDOM


def may_go_to_graph_search(packed: Packed) -> bool:
    """A colouring is searched as a graph, unless it has three colours and suits the ants."""
    shortest, longest = length_range(packed)
    return shortest == 2 and (longest != 3 or packed.num_variables > _ANTS_UP_TO_WITH_CHOICES)


def _below(variables: int) -> Callable[[Clauses], float]:
    """Near 1 far below this many variables, a half at that size, and near 0 far above."""
    return lambda clauses: 1 / (1 + (clauses.variables / variables) ** 2)


def _few_choices(clauses: Clauses) -> bool:
    """Where a conflict takes three choices, no walk catches up with the ants until much later."""
    return clauses.variables <= _ANTS_UP_TO_WITH_CHOICES * (5 if clauses.usual_length > 2 else 1)


def _on_small_3sat(clauses: Clauses) -> float:
    return (clauses.usual_length == 3) * _below(1000)(clauses)


def _is_not_all_equal(clauses: Clauses) -> bool:
    return clauses.usual_length == 3 and clauses.is_mirrored


def _has_parities(clauses: Clauses) -> bool:
    """They are half of the clauses or more, and few enough to be solved in a moment."""
    if clauses.variables > 6000 or clauses.literals > _MOST_LITERALS_EXAMINED:
        return False
    # A parity has each variable as often with one sign as with the other.
    if 3 * abs(clauses.counts[0::2] - clauses.counts[1::2]).sum() > clauses.literals:
        return False
    return bool(clauses.parities.implied.mean() >= 0.5)


def _has_only_parities(clauses: Clauses) -> bool:
    return not (clauses.counts[0::2] != clauses.counts[1::2]).any() and _has_parities(clauses)


def _may_hide_a_model(clauses: Clauses) -> bool:
    """On smaller or sparser formulas the other engines find a planted model sooner."""
    return clauses.variables >= 280 and 3 <= clauses.usual_length <= 5 and clauses.density >= 0.9


def _looks_planted(clauses: Clauses) -> bool:
    """It lies past the threshold's blur, or its signs are too uneven for chance."""
    if not _may_hide_a_model(clauses):
        return False
    estimate, error = clauses.squared_bias
    return clauses.density > 1 + clauses.variables ** (-2 / 3) or estimate > 4 * error


def _suits_surveys(clauses: Clauses) -> bool:
    """On fewer variables they are too rough, and on longer clauses the walk reaches further."""
    is_large = clauses.variables >= 5000
    return is_large and clauses.usual_length <= 4 and 0.95 <= clauses.density <= 1.005


def _opens_with_surveys(clauses: Clauses) -> bool:
    """Too rough to rely on, yet their first attempt is the quickest way to most such formulas."""
    is_middling = clauses.usual_length == 3 and 2400 <= clauses.variables < 5000
    is_hard = is_middling and _HARD_3SAT <= clauses.density <= 1.005
    return is_hard and not (_looks_planted(clauses) or clauses.is_mirrored)


def _is_symmetric(clauses: Clauses) -> bool:
    return clauses.literals <= _MOST_LITERALS_EXAMINED and clauses.symmetries.may_exist


def _is_regular_and_symmetric(clauses: Clauses) -> bool:
    if clauses.literals % clauses.variables or np.ptp(np.bincount(clauses.packed.codes >> 1)):
        return False
    return (clauses.usual_length > 3 or clauses.density > 1.1) and _is_symmetric(clauses)


def _is_deep_circuit(clauses: Clauses) -> bool:
    """At least 5,000 variables, of which at most a tenth are inputs."""
    if clauses.variables < 5000 or clauses.literals > _MOST_LITERALS_EXAMINED:
        return False
    from satswarm.cnf.gates import find_gates

    return bool(find_gates(clauses.packed, clauses.variables // 10))


class Row(NamedTuple):
    """On these `kinds`, the `engine` of `catalogue.py` gets `share` times the `factor`.

    The row holds `during` that span of a run, which is counted in work for each literal.
    """

    kinds: Kind
    engine: str
    share: float
    factor: Callable[[Clauses], float] = lambda _: 1
    during: tuple[float, float] = 0, np.inf


_ONE_LENGTH = Kind.RANDOM | Kind.OVERCONSTRAINED

TABLE = (
    # 512 searches for the price of a few. Where a walk is level, sharing would only slow both.
    Row(Kind.SMALL_RANDOM, "ants", 90),
    Row(Kind.MEDIUM_RANDOM, "ants", 90, lambda clauses: not _opens_with_surveys(clauses)),
    Row(Kind.FEW_OPTIONS, "ants", 900, _few_choices),
    # Its flips do not slow down as a formula grows; beside the ants it is a second opinion.
    Row(Kind.LARGE_RANDOM, "walk", 95),
    Row(Kind.SMALL_RANDOM | Kind.MEDIUM_RANDOM, "walk", 4),
    # Where every clause is long, weights find little to hold on to.
    Row(Kind.STRUCTURED, "walk", 90, lambda clauses: clauses.lengths.item(0) > 3),
    # For the formula that is nearly random, or whose hidden model is easy.
    Row(Kind.STRUCTURED, "walk", 4),
    Row(Kind.OVERCONSTRAINED, "walk", 15),
    # Fixing what the surveys are sure of leaves an easy formula, where no walk gets through.
    Row(Kind.LARGE_RANDOM, "surveys", 900, _suits_surveys),
    Row(Kind.RANDOM, "surveys", 900, _opens_with_surveys, (0, _SURVEYED)),
    # Where their first attempt fails, the next, the walk and steered ants each solve other files.
    Row(Kind.RANDOM, "surveys", 30, _opens_with_surveys),
    Row(Kind.MEDIUM_RANDOM, "walk", 40, _opens_with_surveys),
    Row(Kind.MEDIUM_RANDOM, "ants", 22, _opens_with_surveys, (_SURVEYED, np.inf)),
    # Beliefs settle on a model that is hidden from walks. One that leaves no trace grows harder
    # to meet by chance with size, so they keep a share that grows with it.
    Row(_ONE_LENGTH, "beliefs", 100, _looks_planted),
    Row(Kind.RANDOM, "beliefs", 8, lambda c: _may_hide_a_model(c) * (1 - 7 / 8 * _below(2000)(c))),
    # The flow feels a hidden model too: sooner than beliefs on small formulas, and in 6- and 7-SAT.
    Row(Kind.OVERCONSTRAINED, "flow bold", 70, _below(3000)),
    Row(Kind.RANDOM, "flow bold", 3, _below(3000)),
    # With no model, walks stay far above the fewest false clauses. On large formulas the
    # threshold is sharp, so just past it none is to be expected.
    Row(Kind.OVERCONSTRAINED, "annealing", 25),
    Row(Kind.RANDOM, "annealing", 25, lambda c: (c.density > 1.02) * (1 - _below(3000)(c))),
    Row(Kind.STRUCTURED, "annealing", 2),
    # One move changes a choice. The more options compete, the greedier the walk must be.
    Row(Kind.FEW_OPTIONS, "choice 3", 80),
    Row(Kind.FEW_OPTIONS, "choice 5", 7),
    Row(Kind.MANY_OPTIONS, "choice 5", 12),
    Row(Kind.MANY_OPTIONS, "choice 8", 32),
    # Weights dig out of the deep traps of encodings. The bold rule shakes quasigroups apart.
    Row(Kind.STRUCTURED, "transfer bold", 26),
    Row(Kind.STRUCTURED, "transfer gentle", 18),
    Row(Kind.MANY_OPTIONS, "transfer bold", 8),
    Row(Kind.MANY_OPTIONS, "transfer gentle", 8),
    # They also lead out of the trap that holds all the ants on a few threshold formulas.
    Row(Kind.SMALL_RANDOM, "transfer gentle", 25, _on_small_3sat, (_LATE, np.inf)),
    # Where most literals stand in long clauses, weights that fade beat those that move.
    Row(Kind.STRUCTURED, "weighted 30", 150, lambda c: c.literals > 10 * len(c.lengths)),
    # Mirrored clauses look twice as dense as they are, and one long descent with weights wins.
    Row(_ONE_LENGTH, "one weighted", 2000, _is_not_all_equal),
    Row(_ONE_LENGTH, "walk", 100, _is_not_all_equal),
    Row(Kind.STRUCTURED, "one weighted", 40, _is_not_all_equal),
    # All the options of a choice are weighed at once, and no weights are needed.
    Row(Kind.MANY_OPTIONS, "conflict walk", 700, lambda clauses: clauses.is_binary_csp),
    # No flip gets closer to the solution of a system of parities. Elimination goes straight there.
    Row(Kind.STRUCTURED, "decoding", 30, _has_parities),
    Row(_ONE_LENGTH, "decoding", 200, _has_only_parities),
    # Propagation moves a whole chain of implications at once: parity, circuits and plans.
    Row(Kind.STRUCTURED, "unit walk", 28),
    Row(Kind.MANY_OPTIONS, "unit walk", 15),
    # Symmetric models are far easier to find. Ramsey's formulas look random, but are too even.
    Row(Kind.STRUCTURED, "symmetric walk", 60, _is_symmetric),
    Row(_ONE_LENGTH, "symmetric walk", 90, _is_regular_and_symmetric),
    # With many gates to an input, a walk on the clauses breaks the chains that it flips.
    Row(Kind.STRUCTURED, "circuit walk", 260, _is_deep_circuit),
)

# What each other value of `--refine` runs. Every setting gets a turn, and the one that suits most.
NAMED = {
    "ants": (Row(Kind.ANY, "ants", 10),),
    "lone-ants": (Row(Kind.ANY, "lone ants", 10),),
    "walk": (Row(Kind.ANY, "walk", 10),),
    "flow": (
        *(Row(Kind.ANY, f"flow {pace}", 10) for pace in ("bold", "gliding", "careful")),
        *(row for row in TABLE if row.engine == "flow bold"),
    ),
    # A short period suits random formulas, and a long one digs out of deep traps.
    "weighted": (
        *(Row(Kind.ANY, f"weighted {period}", 10) for period in (9, 10, 1000)),
        Row(Kind.RANDOM, "weighted 9", 80, _below(900)),
        Row(Kind.STRUCTURED | Kind.MANY_OPTIONS, "weighted 1000", 35),
    ),
}


def schedule(
    clauses: Clauses, refiner: str, is_steered: bool = False
) -> list[tuple[float, dict[str, float]]]:
    """The stages of a run: the work from which each holds, and its engines, largest share first.

    Less than a half is not worth a set-up.
    """
    kind = kind_of(clauses, is_steered)
    fitting = (row for row in NAMED.get(refiner, TABLE) if kind in row.kinds)
    rows = [(row, share) for row in fitting if (share := row.share * row.factor(clauses)) >= 0.5]
    stages = []
    for begin in sorted({edge for row, _ in rows for edge in row.during} - {np.inf}):
        shares: dict[str, float] = {}
        for row, share in rows:
            if row.during[0] <= begin < row.during[1]:
                shares[row.engine] = shares.get(row.engine, 0) + share
        ranked = dict(sorted(shares.items(), key=lambda item: -item[1]))
        stages.append((begin * clauses.literals, ranked))
    return stages
