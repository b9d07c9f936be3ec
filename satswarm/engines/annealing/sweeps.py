"""The sweeps of simulated annealing, for SAT and MaxSAT alike.

Each variable in turn flips if that costs less than a draw of the noise.
"""

from typing import NamedTuple

import numpy as np

from satswarm.engines.annealing.energy import Energy
from satswarm.support.arrays import Bytes, Floats, Ints, Longs
from satswarm.support.draws import INCREMENT, MULTIPLIER
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel

_ONE_TRUE = 1 << 32
_NOISE_BITS = 12
_QUANTILES = (np.arange(1 << _NOISE_BITS) + 0.5) / (1 << _NOISE_BITS)
# Looking a draw up is far quicker than a logarithm. Metropolis's rule anneals better; the heat bath
# is for measuring, as it never flips a variable back and forth like clockwork.
METROPOLIS, HEAT_BATH = -np.log(_QUANTILES), np.log(1 / _QUANTILES - 1)


class State(NamedTuple):
    """By literal: whether it `is_false`, and the weight of the clauses that `need` it to be true.

    A clause needs a literal when all its others are false. `need` ends in a spare place.
    A long clause's word holds its count of true literals, above the sum of their codes.
    """

    is_false: Bytes
    need: Ints
    words: Longs


def state_at(energy: Energy, values: Bytes) -> State:
    is_false = np.stack([1 - values, values], axis=1).ravel()
    need = np.append(energy.units, np.int32(0))
    state = State(is_false, need, np.zeros(len(energy.long_weights), np.int64))
    _count(energy, state)
    return state


def values_in(state: State) -> Bytes:
    return state.is_false[1::2].copy()


@kernel
def _count(energy: Energy, state: State) -> None:
    is_false, need = state.is_false, state.need
    for variable in range(len(is_false) >> 1):
        for short in (energy.pairs, energy.triples):
            for at in range(short.starts[variable], short.starts[variable + 1]):
                row = short.rows[at]
                others_false = is_false[row[0]] & is_false[row[-2]]
                need[2 * variable + (row[-1] < 0)] += abs(row[-1]) * others_false
    codes, starts = energy.long.codes, energy.long.starts
    for clause in range(len(state.words)):
        members, word = codes[starts[clause] : starts[clause + 1]], 0
        for code in members:
            word += 0 if is_false[code] else _ONE_TRUE + signed(code)
        state.words[clause] = word
        for code in members:
            if word == 0 or word == _ONE_TRUE + signed(code):
                need[code] += energy.long_weights[clause]


@helper
def _tell_long(energy: Energy, state: State, code: np.uint32, step: int) -> int:
    """Literal `code` has become true (`step` 1) or false (-1). Returns the visits made."""
    need, occurs, starts = state.need, energy.occurs, energy.long.starts
    first, end = occurs.starts[code], occurs.starts[code + np.uint32(1)]
    visits, spare = signed(end) - signed(first), np.uint32(len(need) - 1)
    for at in range(first, end):
        clause = occurs.clauses[at]
        before = state.words[clause]
        after = state.words[clause] = before + step * (_ONE_TRUE + signed(code))
        others = before if step > 0 else after
        change = -step * energy.long_weights[clause]
        if others:
            need[np.uint32(others) if others >> 32 == 1 else spare] += change
        else:
            for place in range(starts[clause], starts[clause + np.uint32(1)]):
                need[energy.long.codes[place]] += change
            need[code] -= change
            visits += signed(starts[clause + np.uint32(1)] - starts[clause]) >> 1
    return visits


@kernel
def sweep(
    energy: Energy, state: State, temperatures: Floats, noise: Floats, seed: int
) -> tuple[int, int]:
    """One sweep at each temperature. Returns the flips, and the visits to variables and clauses."""
    is_false, need = state.is_false, state.need
    pairs, triples = energy.pairs, energy.triples
    bits, flips, visits = np.uint64(seed), 0, 0
    for temperature in temperatures:
        visits += len(is_false) >> 1
        for variable in range(np.uint32(len(is_false) >> 1)):
            positive = np.uint32(2 * variable)
            true = np.uint32(positive + is_false[positive])
            false = np.uint32(true ^ 1)
            bits = bits * MULTIPLIER + INCREMENT
            if need[true] - need[false] >= temperature * noise[bits >> np.uint64(64 - _NOISE_BITS)]:
                continue
            flips += 1
            is_false[true], is_false[false] = 1, 0
            sign = 1 if true == positive else -1
            first, end = pairs.starts[variable], pairs.starts[variable + 1]
            visits += signed(end - first)
            for at in range(first, end):
                need[np.uint32(pairs.rows[at, 0])] += sign * pairs.rows[at, 1]
            first, end = triples.starts[variable], triples.starts[variable + 1]
            visits += 2 * signed(end - first)
            for at in range(first, end):
                one, other = np.uint32(triples.rows[at, 0]), np.uint32(triples.rows[at, 1])
                weight = sign * triples.rows[at, 2]
                need[one] += weight * is_false[other]
                need[other] += weight * is_false[one]
            if len(state.words):
                visits += 2 * _tell_long(energy, state, false, 1)
                visits += 2 * _tell_long(energy, state, true, -1)
    return flips, visits
