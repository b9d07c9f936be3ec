"""The tuned numbers of the search for a colouring, and the swarms' defaults in it."""

import dataclasses

from satswarm.swarms.registry import SwarmChoice, choose_small_swarm

# The length of a child's tabu search (Galinier and Hao's L) until the first restart. Short searches
# let many classes be tried.
STEPS_PER_NODE = 2
FEWEST_STEPS = 1500
# The ranges of the tenure's two parts, around Galinier and Hao's 0.6 and 10. They are drawn for
# each search, as graphs differ in what suits.
TENURE_PER_CLASH = 0.35, 0.95
RANDOM_TENURE = 6, 16
# Large classes have wide plateaus to leave. Past this many nodes to a colour, the tenure grows with
# the square root of their number, up to this factor.
USUAL_CLASS = 60
MOST_TENURE_FACTOR = 2.5
# The share of a child's classes that come from the target, at the longest move. With more, the
# swarm converges before its classes are good.
WHOLE_WAY = 0.5
# The share of classes drawn at random, at the widest stray; ICALA's angle reaches a quarter of it.
STRAY = 1.5
# The swarm starts after this many tabu searches with no gain, which is tens of milliseconds.
FIRST_STALL = 200
# A swarm has converged when its children leave this share of nodes outside their parents' classes.
CONVERGED = 0.01
# It restarts when it has gained nothing for this share of its searches since the last restart.
STALL_WHEN_CONVERGED = 0.1
STALL_WHEN_DIVERSE = 0.9
SHORTEST_STALL = 30
# Each restart makes the tabu searches this much longer.
GROWTH = 1.5

# A point costs a tabu search here, so swarms are small, and a rebel has far to catch up.
_DEFAULTS = {
    "population": 10,
    "imperialists": 3,
    "memeplexes": 2,
    "revolution_rate": 0.0,
}


def for_coloring(choice: SwarmChoice) -> SwarmChoice:
    """A formula that turns out to be a graph has no use for the parameters of steering."""
    own = {field.name for field in dataclasses.fields(choice.kind.Params)}
    given = {name: value for name, value in choice.given.items() if name in own}
    return choice._replace(params=choose_small_swarm(choice.kind, given, "none", _DEFAULTS).params)
