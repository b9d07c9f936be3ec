"""One move of a gradient-based ant. It is compiled because ants cannot move side by side."""

from typing import NamedTuple

from satswarm.support.arrays import Floats, Rows
from satswarm.support.instructions import next_uniform
from satswarm.support.jit import helper, kernel

NO_SLOT = -1
# A move that leaves the box is drawn this often, and then clipped.
TRIES = 4


class Rules(NamedTuple):
    q0: float
    greedy: bool
    along_axes: bool


@helper
def _pick(stream: tuple[int, int], greedy: bool, pheromones: Floats, strengths: Floats) -> int:
    """A slot by its appeal, or NO_SLOT when a roulette has none to go by."""
    total, best = 0.0, 0
    for slot in range(len(strengths)):
        total += pheromones[slot] * strengths[slot]
        if pheromones[slot] * strengths[slot] > pheromones[best] * strengths[best]:
            best = slot
    if greedy or total <= 0:
        return best if greedy else NO_SLOT
    target, edge, passed = next_uniform(stream) * total, 0.0, 0
    for slot in range(len(strengths) - 1):
        edge += pheromones[slot] * strengths[slot]
        passed += edge <= target
    return passed


@kernel
def propose_move(
    stream: tuple[int, int],
    rules: Rules,
    box: Rows[Floats],
    directions: Rows[Floats],
    pheromones: Floats,
    strengths: Floats,
    here: Floats,
    radius: float,
    slot: int,
    tries: int,
    there: Floats,
) -> tuple[int, int]:
    """Fill `there`, and return the slot used and 0. `box` has the lower ends, upper ends and spans.

    If no direction has any appeal, return the tries left instead: the caller then draws a `slot`
    and calls again.
    """
    drawn = slot != NO_SLOT
    for left in range(tries, 0, -1):
        if not drawn:
            slot = NO_SLOT
            if next_uniform(stream) >= rules.q0:
                slot = _pick(stream, rules.greedy, pheromones, strengths)
                if slot == NO_SLOT:
                    return slot, left
        drawn = False
        if slot != NO_SLOT:
            for at in range(len(here)):
                there[at] = directions[slot, at]
        elif rules.along_axes:
            there[:] = 0
            at = int(next_uniform(stream) * len(here))
            there[at] = 2 * next_uniform(stream) - 1
        else:
            for at in range(len(here)):
                there[at] = 2 * next_uniform(stream) - 1
        inside = True
        for at in range(len(here)):
            wanted = here[at] + radius * box[2, at] * there[at]
            there[at] = min(max(wanted, box[0, at]), box[1, at])
            inside &= there[at] == wanted
        if inside:
            break
    return slot, 0
