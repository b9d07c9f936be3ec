"""A walk over a circuit's inputs alone: the gates follow at once, so only its outputs can be wrong.

A walk on the clauses must flip a long chain of gates link by link, and mostly breaks it on the way.
Moves are Metropolis's, and outputs that stay wrong slowly grow heavier.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satswarm.cnf.circuit import BROKEN, Circuit, as_circuit, evaluate
from satswarm.cnf.gates import find_gates
from satswarm.engines.annealing.sweeps import METROPOLIS
from satswarm.engines.clauses import Clauses
from satswarm.engines.staged import Staged
from satswarm.support.arrays import Bytes, Floats, Ints, Singles, Words
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.jit import helper, kernel

# Most circuits fall to the other engines at once, so it lets this much of its work go unused.
_DELAY = 800_000_000
# Just below where a sparse assignment melts into a random one.
_TEMPERATURE = 0.28
# Few moves are taken. One that was refused is tried again once its loss, less this much for each
# sweep since, would pass.
_LOSS_DECAY = 0.3
# What a wrong output gains in a period, and the share of its rise that every weight loses.
_RISE, _FADE = 0.012, 0.006
_SWEEPS_PER_PERIOD = 32
_SWEEPS_PER_ATTEMPT = 100_000
# A move that sets off more changes than this for each node is refused, as too costly.
_CHANGES_PER_NODE, _RUNAWAY_LOSS = 2, 100.0
_WORK_PER_WIRE = 5
_WORK_PER_OFFER = 5
_SLICE = 1_000_000


class _State(NamedTuple):
    """`losses` has what each input's flip was last seen to cost. `trail` is scratch."""

    cells: Ints
    weights: Singles
    losses: Singles
    trail: Ints
    random: Words


class CircuitWalk(Staged):
    def stages(self) -> Iterator[int]:
        yield _DELAY
        gates = find_gates(self.clauses.packed, variables := self.clauses.variables)
        assert gates, "any number of inputs was allowed"
        whole, circuit = as_circuit(gates, False), as_circuit(gates, True)
        inputs = circuit.inputs
        while True:
            cells, wrong = evaluate(circuit, controlling_values(self.clauses, self.rng)[inputs])
            state = _State(
                cells,
                np.ones(len(cells), np.float32),
                np.zeros(len(inputs), np.float32),
                np.empty(_CHANGES_PER_NODE * len(cells), np.int32),
                self.rng.integers(1 << 63, size=1, dtype=np.uint64),
            )
            offers, fewest = 0, len(cells) + 1
            while offers < _SWEEPS_PER_ATTEMPT * len(inputs):
                offers, wrong, flips, work = _walk(
                    circuit, state, METROPOLIS, offers, wrong, _SLICE
                )
                self.flips += flips
                if wrong < fewest:
                    fewest = wrong
                    every_cell, _ = evaluate(whole, circuit.tables[cells[inputs]])
                    self.note(whole.tables[every_cell[:variables]] & np.uint8(1))
                    work += _WORK_PER_WIRE * self.clauses.literals
                yield work


def controlling_values(clauses: Clauses, rng: np.random.Generator) -> Bytes:
    """For each variable, the value that settles more of its gates, as false settles an AND.

    From there most gates are idle, so that one input's flip changes few outputs. It is the value
    that shortens the shorter clauses, by the weights of Jeroslow and Wang. Ties are drawn.
    """
    codes, _, variables = clauses.packed
    weights = np.bincount(codes, np.repeat(0.5**clauses.lengths, clauses.lengths), 2 * variables)
    lean = weights[1::2] - weights[0::2]
    return np.where(lean == 0, rng.random(variables) < 0.5, lean > 0).view(np.uint8)


@helper
def _spread(circuit: Circuit, state: _State) -> tuple[int, int, float, int]:
    """Pass on the change `trail[0]`, which is twice a node plus its new value, and all it causes.

    Returns the changes passed on, the rise in broken nodes and in their weight, and the wires used.
    """
    cells, trail, tables = state.cells, state.trail, circuit.tables
    done, count, rise, loss, wires = 0, 1, 0, 0.0, 0
    while done < count:
        node, sign = np.uint32(trail[done] >> 1), 2 * (trail[done] & 1) - 1
        first, last = circuit.starts[node], circuit.starts[node + 1]
        if count + last - first >= len(trail):
            return done, rise, _RUNAWAY_LOSS, wires
        done += 1
        wires += last - first
        for wire in range(first, last):
            end = circuit.ends[np.uint64(wire)]
            before = tables[np.uint32(cells[end])]
            cells[end] += sign * circuit.steps[np.uint64(wire)]
            after = tables[np.uint32(cells[end])]
            trail[np.uint64(count)] = 2 * end + (after & 1)
            count += (before ^ after) & 1
            if (before ^ after) & BROKEN:
                change = 1 if after & BROKEN else -1
                rise += change
                loss += change * state.weights[end]
    return done, rise, loss, wires


@helper
def _try_flip(circuit: Circuit, state: _State, place: int, allowed: float) -> tuple[int, int, int]:
    """Flip an input unless it loses `allowed`. Returns the flips, the rise, and the wires used."""
    cells, source = state.cells, circuit.inputs[place]
    cells[source] ^= 1
    state.trail[0] = 2 * source + (cells[source] & 1)
    done, rise, loss, wires = _spread(circuit, state)
    if loss < allowed:
        state.losses[place] = -loss
        return 1, rise, wires
    state.losses[place] = loss
    cells[source] ^= 1
    for change in state.trail[:done]:
        origin, sign = np.uint32(change >> 1), 2 * (change & 1) - 1
        for wire in range(circuit.starts[origin], circuit.starts[origin + 1]):
            cells[circuit.ends[np.uint64(wire)]] -= sign * circuit.steps[np.uint64(wire)]
    return 0, 0, wires


@kernel
def _walk(
    circuit: Circuit, state: _State, noise: Floats, offers: int, wrong: int, budget: int
) -> tuple[int, int, int, int]:
    """Offer the inputs a flip in turn, after `offers` earlier offers, until `budget` is spent.

    Returns the offers and the broken nodes by then, and the flips and the work that it took.
    """
    cells, losses, random = state.cells, state.losses, state.random[0]
    sweeps, place = divmod(offers, len(losses))
    flips = work = 0
    while wrong and work < budget:
        if place == 0 and sweeps % _SWEEPS_PER_PERIOD == 0:
            work += len(cells)
            for node in range(len(cells)):
                broken = circuit.tables[np.uint32(cells[node])] >= BROKEN
                state.weights[node] += _RISE * broken - _FADE * (state.weights[node] - 1)
        random += STRIDE
        allowed = _TEMPERATURE * noise[below(scramble(random), len(noise))]
        losses[place] -= _LOSS_DECAY
        work += _WORK_PER_OFFER
        if losses[place] <= allowed:
            flipped, rise, wires = _try_flip(circuit, state, place, allowed)
            flips, wrong, work = flips + flipped, wrong + rise, work + _WORK_PER_WIRE * wires
        place += 1
        if place == len(losses):
            sweeps, place = sweeps + 1, 0
    state.random[0] = random
    return sweeps * len(losses) + place, wrong, flips, work
