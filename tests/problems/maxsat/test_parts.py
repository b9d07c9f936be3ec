import itertools
from collections import Counter
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from weighted_helpers import awkward_weighted, cost_of, least_cost, random_weighted

from satswarm import WeightedFormula
from satswarm.cdcl import rc2
from satswarm.cdcl.asking import flat
from satswarm.cdcl.asking import values_in as values_of_model
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.packed import occurrences, unpack
from satswarm.cnf.simplify import clean, refuted
from satswarm.engines.annealing.sweeps import state_at, values_in
from satswarm.problems.maxsat.engines import spb_steps as steps
from satswarm.problems.maxsat.engines.anneal import Anneal
from satswarm.problems.maxsat.engines.decimation import decimate
from satswarm.problems.maxsat.engines.energy import energy_of, penalties, run_sweeps
from satswarm.problems.maxsat.engines.gains import GainShares
from satswarm.problems.maxsat.engines.spb_scores import FLIPS, scores_at
from satswarm.problems.maxsat.engines.turn import Turn
from satswarm.problems.maxsat.fast.crossover import cross
from satswarm.problems.maxsat.fast.deadline import Deadline
from satswarm.problems.maxsat.fast.hardening import harden
from satswarm.problems.maxsat.landscape import Landscape
from satswarm.problems.maxsat.packed import pack_wcnf
from satswarm.problems.maxsat.proofs.enumeration import enumerate_best
from satswarm.problems.maxsat.proofs.throttle import Throttle
from satswarm.problems.maxsat.simplification import simplified


def every_assignment(count):
    return (np.array(bits, np.uint8) for bits in itertools.product((0, 1), repeat=count))


def flipped(values, variables):
    values = values.copy()
    values[variables] ^= 1
    return values


def test_simplification_keeps_the_optimum_and_every_cost():
    shrunk = 0
    for seed in range(200):
        parts = awkward_weighted(np.random.default_rng(seed), 7)
        original = pack_wcnf(WeightedFormula.from_clauses(*parts))
        if refuted(clean(original.packed.select(original.is_hard))):
            continue
        reduction, costs = simplified(original, True, lambda: False), []
        for values in every_assignment(reduction.formula.packed.num_variables):
            false_hard, cost = reduction.formula.score(values)
            if not false_hard:
                costs.append(
                    cost_of(*parts, signed_literals(reduction.reduction.restore(values) > 0))
                )
                assert costs[-1] == cost + reduction.floor
        assert min(costs, default=None) == least_cost(*parts)
        shrunk += reduction.formula.packed.num_variables < original.packed.num_variables
    assert shrunk > 100


def test_hardening_keeps_the_optimum_and_is_refused_if_the_heavy_clauses_clash():
    outcomes = Counter()
    for seed in range(100):
        rng = np.random.default_rng(seed)
        soft = list(random_weighted(seed, 7, 0, 3).soft)
        weights = np.where(rng.random(len(soft)) < 0.6, 40, rng.integers(1, 4, len(soft))).tolist()
        original = pack_wcnf(WeightedFormula.from_clauses([], soft, weights))
        least, hardened = least_cost([], soft, weights), harden(original, rng, bool)
        outcomes[hardened is None] += 1
        assert (hardened is None) == (least >= 40)
        if hardened:
            reduced, floor = hardened[0].formula, hardened[0].floor
            scores = map(reduced.score, every_assignment(reduced.packed.num_variables))
            assert min(scores) == (0, least - floor)
    assert min(outcomes[True], outcomes[False]) > 10


def test_at_a_corner_weighted_unisat_is_the_cost():
    formula = WeightedFormula.from_clauses([[1, 2]], [[-1], [-2, -1], [-2]], [3, 10, 5])
    landscape = Landscape(pack_wcnf(formula), lambda _: None)
    corners = np.array([[1.0, -1], [1, 1], [-1, -1], [0, 0]])
    assert landscape.evaluate(corners).tolist() == [3, 18, 19, 19 / 4 + 3 / 2 + 10 / 4 + 5 / 2]


@pytest.mark.parametrize("heaviest", [5, 2**63 - 2])
def test_a_child_is_the_best_of_all_ways_to_take_whole_groups(heaviest):
    for seed in range(30):
        rng, formula = np.random.default_rng(seed), random_weighted(seed, 30, 0.4, 1.5, heaviest)
        one = rng.integers(2, size=30, dtype=np.uint8)
        differing = rng.choice(30, 9, replace=False).tolist()
        agreed = {n for n in signed_literals(one > 0) if abs(n) - 1 not in differing}
        graph = nx.empty_graph(differing)
        for clause in filter(agreed.isdisjoint, [*formula.hard, *formula.soft]):
            nx.add_path(graph, [abs(n) - 1 for n in clause if abs(n) - 1 in differing])
        groups, packed = list(nx.connected_components(graph)), pack_wcnf(formula)
        best = min(
            packed.score(flipped(one, list(itertools.chain(*itertools.compress(groups, taken)))))
            for taken in every_assignment(len(groups))
        )
        assert packed.score(cross(packed, one, flipped(one, differing), 0.5, rng)) == best


def test_annealing_knows_what_each_flip_would_cost():
    formula = pack_wcnf(random_weighted(1, 30, hard_ratio=0))
    energy, run = energy_of(formula), Turn(0, np.random.default_rng(1), lambda: False)
    state = state_at(energy, np.zeros(30, np.uint8))
    run_sweeps(energy, state, np.full(20, 1e8), run)
    values = values_in(state)
    rises = [formula.score(flipped(values, v)).cost - formula.score(values).cost for v in range(30)]
    known = (state.need[:-1:2] - state.need[1::2]) * (2 * values.astype(int) - 1)
    assert run.flips > 100
    assert known / np.abs(known).max() == pytest.approx(rises / np.abs(rises).max(), abs=1e-6)


def test_an_uncovered_element_costs_about_its_cheapest_set():
    cover = WeightedFormula.from_clauses([[1, 2], [2, 3]], [[-1], [-2], [-3]], [10, 40, 70])
    assert penalties(pack_wcnf(cover)) == pytest.approx([10, 40], rel=0.05)


@pytest.mark.parametrize("hard_ratio", [0, 3])
def test_the_walk_knows_what_each_flip_would_gain(hard_ratio):
    given = random_weighted(1, 30, hard_ratio)
    formula, params = pack_wcnf(given), steps.WalkParameters(2, 0.5, 1.001, 0.01, 0.2, 3)
    shares, start = formula.weights / 10, np.zeros(30, np.uint8)
    scores = scores_at(formula, start, steps.first_weights(formula, shares, params))
    steps.walk(
        formula, occurrences(formula.packed), scores, steps.new_weighting(shares, 1), params, 10**5
    )

    def weight(values):
        clauses = [*given.hard, *given.soft]
        return cost_of([], clauses, scores.weights.tolist(), signed_literals(values > 0))

    gains = [weight(scores.values) - weight(flipped(scores.values, v)) for v in range(30)]
    assert (scores.gains[:30].tolist(), scores.counts[FLIPS] > 500) == (gains, True)
    assert formula.score(scores.best) <= min(formula.score(scores.values), formula.score(start))


def test_decimation_follows_a_chain_and_puts_hard_clauses_first():
    chain = [[1], *([-v, v + 1] for v in range(1, 50))]
    formula = pack_wcnf(WeightedFormula.from_clauses(chain, [[-v] for v in range(1, 52)]))
    values = decimate(formula, occurrences(formula.packed), np.random.default_rng(1))
    assert values.tolist() == [1] * 50 + [0]


def test_only_a_search_that_would_be_cut_off_hurries():
    class Watch:
        now, limit = 0.0, 100

        def seconds(self):
            return self.now

    watch = Watch()
    deadline = Deadline(watch)
    required_progress = deadline.required_progress(0.8)
    watch.now = 20
    assert (required_progress(0.3), deadline.mattered) == (0.3, False)
    watch.now = 40
    assert (required_progress(0.4), deadline.mattered) == (0.4, True)
    watch.now = 60
    assert required_progress(0.5) == pytest.approx(0.7)
    watch.now = 80
    assert required_progress(0.9) == 1


def test_an_anneal_that_is_stopped_early_still_cools():
    formula = pack_wcnf(random_weighted(1, 2000, hard_ratio=0))

    def cost(cutoff, stop_at):
        run = Turn(cutoff, np.random.default_rng(1), lambda: run.work >= stop_at)
        anneal = Anneal(formula, Turn(0, np.random.default_rng(1), bool))
        return formula.score(anneal.fresh(run)).cost, run.work

    (stopped, work), (short, _) = cost(10**11, 10**6), cost(10**6, 10**11)
    assert stopped < short
    assert work < 10**8


def test_rc2s_bounds_rise_to_the_optimum():
    settled = 0
    for seed in range(100):
        parts = awkward_weighted(np.random.default_rng(seed), 7)
        if (least := least_cost(*parts)) is None:
            continue
        reduction = simplified(pack_wcnf(WeightedFormula.from_clauses(*parts)), False, bool)
        if (packed := (formula := reduction.formula).packed).num_clauses:
            count, weights = packed.num_variables, formula.weights[formula.num_hard :].tolist()
            rc2.start(flat(unpack(packed)), count, formula.num_hard, weights)
            while (found := rc2.report())[1] is None:
                assert found[0] + reduction.floor <= least
            model = signed_literals(
                reduction.reduction.restore(values_of_model(found[1], count)) > 0
            )
            assert found[0] + reduction.floor == least == cost_of(*parts, model)
            settled += 1
    assert settled > 40


def test_work_follows_gain_and_nobody_starves():
    shares = GainShares({"a": 0.1, "b": 0.1})
    for gainer in "ab":
        turns = Counter()
        for _ in range(1000):
            turns[name := shares.next()] += 1
            shares.note(name, 1000, 0.01 * (name == gainer))
        assert 600 < turns[gainer] <= 900


def test_pysat_keeps_its_share_of_a_core_only_while_its_bound_closes_in():
    best = SimpleNamespace(cost=1000, floor=0)
    throttle = Throttle(best, SimpleNamespace(seconds=lambda: 5))
    assert throttle.share() == 1
    throttle._seconds_run = 2
    throttle.note_bound(100)
    assert throttle.share() < 0.1
    throttle.note_bound(500)
    assert throttle.share() > 0.5


@pytest.mark.parametrize("seed", range(5))
def test_enumeration_finds_the_optimum(seed):
    packed = pack_wcnf(formula := random_weighted(seed, 10, 2))
    assert packed.score(enumerate_best(packed)).cost == least_cost(
        list(formula.hard), list(formula.soft), formula.weights.tolist()
    )
