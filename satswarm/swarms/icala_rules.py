"""How ICALA's colonies change their angles and radii. Equation numbers are the paper's.

These are compiled because, on a few dozen numbers, NumPy's calls would take a fifth of a decade.
`follows[empire]` says whether an empire's automaton chose to follow the best, or to keep going.
"""

import math

from satswarm.support.arrays import Bools, Floats, Longs
from satswarm.support.instructions import next_uniform
from satswarm.support.jit import kernel

RADIUS_THRESHOLD = 0.5

_ANGLE_GROWS, _RADIUS_GROWS = 0.15, 0.85


@kernel
def adapt_angles(
    stream: tuple[int, int],
    angles: Floats,
    colonies: Longs,
    empire: Longs,
    follows: Bools,
    costs: Floats,
    totals: Floats,
    alpha: float,
    gamma: float,
) -> None:
    """The one to follow is the best colony of the best empire that has one."""
    leader = colonies[0]
    for colony in colonies:
        if (totals[empire[colony]], costs[colony]) < (totals[empire[leader]], costs[leader]):
            leader = colony
    leading = angles[leader]
    for colony in colonies:
        kept = angles[colony] + (alpha if next_uniform(stream) < _ANGLE_GROWS else -alpha)  # eq. 16
        followed = abs(leading - angles[colony])  # eq. 18
        angles[colony] = min(max(followed if follows[empire[colony]] else kept, -gamma), gamma)


@kernel
def adapt_radii(
    stream: tuple[int, int],
    radii: Floats,
    colonies: Longs,
    empire: Longs,
    follows: Bools,
    costs: Floats,
    alpha: float,
) -> None:
    """The one to follow is the best colony."""
    leader = colonies[0]
    for colony in colonies:
        if costs[colony] < costs[leader]:
            leader = colony
    leading = radii[leader]
    for colony in colonies:
        grows = (next_uniform(stream) < _RADIUS_GROWS) == (radii[colony] <= RADIUS_THRESHOLD)
        kept = radii[colony] + (alpha if grows else -alpha)  # eq. 19
        followed = leading + radii[colony]  # eq. 21
        unwrapped = followed if follows[empire[colony]] else kept
        radii[colony] = unwrapped - math.ceil(unwrapped) + 1
