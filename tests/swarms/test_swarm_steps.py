"""Each algorithm's defining steps, on cases small enough to work by hand."""

import math

import numpy as np
import pytest

from satswarm import Problem
from satswarm.support.automaton import Automaton
from satswarm.swarms import bees, frogs, gcaco, ica, tsia
from satswarm.swarms.registry import choose_swarm


class Recorded(Problem):
    def __init__(self, cost, dimensions):
        super().__init__(np.full(dimensions, -10.0), np.full(dimensions, 10.0))
        self.cost, self.seen = cost, []

    def evaluate(self, points):
        self.seen += points.tolist()
        return np.array([float(self.cost(point)) for point in points])


def placed(name, positions, cost=lambda x: np.abs(x).sum(), **params):
    """A swarm that starts at `positions`."""
    positions = np.array(positions, float).reshape(len(positions), -1)
    choice = choose_swarm(name, {"population": len(positions), **params})
    kind = type("Placed", (choice.kind,), {"first_positions": lambda _: positions})
    swarm = kind(Recorded(cost, positions.shape[1]), choice.params, np.random.default_rng(1))
    swarm.problem.seen.clear()
    return swarm


@pytest.mark.parametrize(
    ("scheme", "rewarded", "penalized"),
    [
        ("lrp", [0.505, 0.297, 0.198], [0.495, 0.302, 0.203]),
        ("lrep", [0.55, 0.27, 0.18], [0.4995, 0.3002, 0.2003]),
        ("lri", [0.55, 0.27, 0.18], [0.5, 0.3, 0.2]),
        ("lip", [0.5, 0.3, 0.2], [0.495, 0.302, 0.203]),
    ],
)
def test_automaton_updates(scheme, rewarded, penalized):
    lucky, unlucky = (Automaton([0.5, 0.3, 0.2], scheme) for _ in range(2))
    assert [lucky.choose(draw) for draw in (0.49, 0.51, 0.81)] == [0, 1, 2]
    lucky.reward(0)
    unlucky.penalize(0)
    assert lucky.probabilities == pytest.approx(rewarded)
    assert unlucky.probabilities == pytest.approx(penalized)


def test_colonies_are_dealt_by_power():
    assert np.bincount(ica.deal_colonies(np.array([0.0, 2, 3]), 11)).tolist() == [7, 3, 1]


def test_assimilation_turns_by_the_angle_and_travels_the_share():
    lines = np.array([[3.0, 4, 0], [0, 0, 2]])
    moves = ica.turned(np.random.default_rng(1), lines, np.array([0.5, -0.2]), np.array([2, 0.5]))
    assert np.linalg.norm(moves, axis=1) == pytest.approx([10, 1])
    assert (moves * lines).sum(axis=1) == pytest.approx([50 * math.cos(0.5), 2 * math.cos(0.2)])


def test_revolution_redraws_its_share_of_the_colonies():
    swarm = placed("ica", [0] + [5] * 10, imperialists=1, beta=0)
    swarm.step()
    assert swarm.problem.seen.count([5]) == 7


def test_a_better_colony_takes_the_throne():
    swarm = placed("ica", [1, 2, 3], imperialists=1)
    swarm.adopt(2, np.zeros(1), 0.0)
    swarm.crown_better_colonies()
    assert (swarm.rulers.tolist(), swarm.colonies().tolist()) == ([2], [0, 1])


def test_the_weakest_empire_loses_its_weakest_colony_and_then_collapses():
    swarm = placed("ica", [1, 2, 3, 4, 6], imperialists=2)
    swarm.empire[:] = [0, 1, 0, 1, 1]
    assert swarm.total_costs() == pytest.approx([1 + 0.02 * 3, 2 + 0.02 * 5])
    swarm.compete()
    assert (swarm.empire.tolist(), swarm.alive) == ([0, 1, 0, 1, 0], [0, 1])
    swarm.compete()
    assert (swarm.empire.tolist(), swarm.alive) == ([0] * 5, [0])


def test_following_the_best_angle_and_radius():
    swarm = placed("icala", [0, 1, 2, 3], imperialists=1)
    colonies, follows = swarm.colonies(), np.ones(1, bool)
    swarm.angles[1:], swarm.radii[1:] = [0.3, 0.5, -0.7], [0.4, 0.1, 0.9]
    swarm.adapt("angle", colonies, follows, swarm.total_costs())
    swarm.adapt("radius", colonies, follows, swarm.total_costs())
    assert swarm.angles[1:] == pytest.approx([0, 0.2, math.pi / 4])
    assert swarm.radii[1:] == pytest.approx([0.8, 0.5, 0.3])


@pytest.mark.parametrize(("radius", "share_growing"), [(0.3, 0.85), (0.7, 0.15)])
def test_keeping_going_nudges_with_the_papers_odds(radius, share_growing):
    swarm = placed("icala", np.linspace(0, 9, 2001), imperialists=1)
    colonies, follows = swarm.colonies(), np.zeros(1, bool)
    swarm.angles[:], swarm.radii[:] = 0, radius
    swarm.adapt("angle", colonies, follows, swarm.total_costs())
    swarm.adapt("radius", colonies, follows, swarm.total_costs())
    assert np.abs(swarm.radii[1:] - radius) == pytest.approx(0.01)
    assert (swarm.angles[1:] > 0).mean() == pytest.approx(0.15, abs=0.03)
    assert (swarm.radii[1:] > radius).mean() == pytest.approx(share_growing, abs=0.03)


@pytest.mark.parametrize(
    ("name", "adapted"),
    [("icala", {"angle", "radius"}), ("ica-la-angle", {"angle"}), ("ica-la-radius", {"radius"})],
)
@pytest.mark.parametrize(("later_cost", "highest"), [(0, 0.55), (99, 0.5)])
def test_an_action_is_rewarded_only_when_the_total_cost_falls(name, adapted, later_cost, highest):
    swarm = placed(name, [1, 2, 3], imperialists=1, scheme="lri")
    swarm.problem.cost = lambda _: later_cost
    swarm.step()
    assert set(swarm.automata) == adapted
    for (automaton,) in swarm.automata.values():
        assert max(automaton.probabilities) == pytest.approx(highest)


def test_a_bee_changes_one_coordinate_within_the_gap_to_its_partner():
    swarm = placed("abc", [[0, 0], [2, 4]], population=4)
    swarm.forage(np.zeros(300, int))
    tried = np.array(swarm.problem.seen)
    assert ((tried != 0).sum(axis=1) == 1).all()
    assert tried.min(axis=0) == pytest.approx([-2, -4], abs=0.15)
    assert tried.max(axis=0) == pytest.approx([2, 4], abs=0.15)
    assert (swarm.positions[0].tolist(), swarm.failures) == ([0, 0], [300, 0])


def test_a_scout_leaves_exactly_at_the_limit():
    swarm = placed("abc", [[0, 0, 0], [1, 1, 1]], population=4)
    swarm.failures = [6, 5]
    swarm.scout()
    assert swarm.positions[0].all()
    assert (swarm.positions[1].tolist(), swarm.failures) == ([1, 1, 1], [0, 5])


def test_bee_fitness():
    assert bees.fitness(np.array([3.0, 0, -2])).tolist() == [0.25, 1, 3]


def test_frogs_are_dealt_round_robin():
    assert frogs.deal(np.array([5.0, 0, 3, 1, 4, 2]), 2).tolist() == [[1, 5, 4], [3, 2, 0]]
    assert list(map(set, frogs.deal(np.arange(5.0), 2))) == [{0, 2, 4}, {1, 3}]


def test_a_frog_tries_its_memeplex_then_the_global_best_then_is_redrawn():
    costs = {-9: 0, 9: 1, -1: 2, 1: 3}
    swarm = placed("sfl", list(costs), lambda x: costs.get(x[0], 99), memeplexes=2, leaps=1)
    swarm.step()
    _, to_local, _, to_global, *redrawn = np.ravel(swarm.problem.seen)
    assert 1 < to_local < 9
    assert -9 < to_global < 1
    assert swarm.positions.ravel().tolist() == [-9, 9, *redrawn]


def test_a_leap_is_capped():
    swarm = placed("sfl", [0, 9], memeplexes=1, max_step=1e-3)
    swarm.leap(np.array([1]), swarm.positions[0])
    assert swarm.positions[1] == pytest.approx(8.98)


def test_the_cognition_term_pulls_a_redrawn_frog_back():
    swarm, frog = placed("isfl", [0, 2], memeplexes=1), np.array([1])
    swarm.move(frog, np.array([[8.0]]))
    swarm.remember(frog)
    steps = swarm.steps(frog.repeat(500), swarm.positions[1])
    assert (steps.min(), steps.max()) == pytest.approx((-6, 0), abs=0.1)


def test_pheromone_updates():
    memory = gcaco.DirectionMemory(np.array([[3.0, 4], [1, 0]]))
    memory.record_use(0, 32.0)
    memory.reward_best()
    assert memory.pheromones == pytest.approx([0.95 * 2 + 0.2, 2])
    memory.record_use(0, 1.0)
    assert memory.appeal() == pytest.approx([(0.95 * 2.1 + 0.1) * 32**0.4, 0])
    memory.replace_worst(np.array([0.0, -5]), 40.0)
    assert memory.directions.tolist() == [[0.6, 0.8], [0, -1]]
    assert memory.gains.tolist() == [32, 40]


def test_a_colony_without_gain_evaporates_and_the_radius_shrinks():
    options = {"q0": 1, "decay": 0.5, "death_radius": 0.2, "evaporation": 0.5, "memory": 2}
    swarm = placed("gcaco", [1], lambda _: 0, colonies=10, **options)
    swarm.step()
    assert len(swarm.problem.seen) == 3
    assert swarm.memory.pheromones == pytest.approx([1.05, 1])
    swarm.step()
    assert swarm.radius == pytest.approx(math.exp(-0.1 - 0.2))


@pytest.mark.parametrize(("direction", "stored"), [("gradient", [1, -0.25]), ("sign", [1, -1])])
def test_the_remembered_direction(direction, stored):
    swarm = placed("gcaco", [[0, 0]], direction=direction)
    assert swarm.downhill(np.array([1.0, -4])) == pytest.approx(stored)


@pytest.mark.parametrize(("q0", "remembered"), [(0, True), (1, False)])
def test_q0_decides_between_memory_and_chance(q0, remembered):
    swarm = placed("gcaco", [[0, 0]], q0=q0)
    slot, there = swarm.propose(np.zeros(2), 1 / 20)
    assert (slot is not None) == (there.tolist() in swarm.memory.directions.tolist()) == remembered


def test_the_three_ant_classes():
    # Pheromones are 1, 0.82, 0.61 and 0.00, so the lags are 0, 0.18, 0.39 and 1.
    calm, rng = tsia.TsiaParameters(rebel_share=0, rebel_cap=0), np.random.default_rng(1)
    classes = tsia.classify(np.array([0, 0.2, 0.5, 9]), 0, calm, rng)
    assert classes.tolist() == [tsia.LEARNER] * 2 + [tsia.FOLLOWER] * 2
    crowd = tsia.classify(np.zeros(3000), 0, tsia.TsiaParameters(), rng)
    assert (crowd == tsia.REBEL).mean() == pytest.approx(0.3, abs=0.03)


def test_the_ants_schedule():
    swarm, shares = placed("tsia", [0, 1], moves=10), []
    for _ in range(9):
        swarm.step()
        shares.append(tsia.scheduled(0.3, 0.7, swarm.moves_made / 10))
    assert shares == [0.3, 0.3, 0.3, 0.4, 0.5, 0.6, 0.7, 0.7, 0.7]
    assert swarm.probe_steps == pytest.approx(10 / math.prod(map(math.log10, range(11, 20))))


def test_a_learner_probes_up_then_down_and_keeps_each_gain():
    swarm = placed("tsia", [[3, -3]] * 20)
    swarm.probe(0)
    assert swarm.problem.seen == [[4, -3], [2, -3], [2, -2]]


def test_an_ant_accepts_a_little_worse():
    swarm = placed("tsia", [5, 5])
    swarm.offer(np.arange(2), np.array([[5.09], [5.11]]), 0.98)
    assert swarm.costs.tolist() == [5.09, 5]


def test_the_papers_scalar_draw_stays_on_the_diagonal():
    x, y = placed("tsia", [[0, 0]] * 2, draw="scalar").random_points(5).T
    assert x.tolist() == y.tolist()


def test_a_particle_keeps_its_share_of_the_velocity():
    swarm = placed("pso", [0, 4])
    swarm.velocities[0] = 10
    swarm.step()
    assert (swarm.positions[0, 0], swarm.own_best[0, 0]) == (1, 0)
    assert -2 <= swarm.positions[1, 0] < 4


def test_ga_without_variation_only_copies_and_keeps_its_elite():
    swarm = placed("ga", range(10), crossover=0, mutation=0)
    swarm.step()
    assert set(swarm.costs) < set(range(10))
    assert (swarm.costs[0], swarm.costs.mean() < 4.5) == (0, True)


def test_es_keeps_the_best_of_parents_and_children():
    swarm = placed("es", [1, 2, 3], offspring=8)
    swarm.step()
    assert swarm.costs.tolist() == sorted([1, 2, 3, *np.abs(swarm.problem.seen).ravel()])[:3]
    assert len(swarm.problem.seen) == 8


def test_ep_selects_by_bouts_so_a_worse_point_can_outrank_a_better():
    swarm = placed("ep", np.linspace(0, 9, 50), opponents=2)
    ranking = swarm.ranking(np.arange(100.0)).tolist()
    assert swarm.parents().tolist() == list(range(50))
    assert ranking[0] == 0
    assert ranking != sorted(ranking)


def test_restart_ignores_its_past():
    one, other = placed("restart", [1, 2]), placed("restart", [-7, 9])
    one.step()
    other.step()
    assert one.positions.tolist() == other.positions.tolist() != [[1], [2]]


def test_a_mirror_revolution_changes_one_coordinate_of_each_rebel():
    options = {"revolution": "mirror", "revolution_rate": 1, "beta": 0, "imperialists": 1}
    swarm = placed("ica", [[0, 0, 0]] + [[1, 2, 3]] * 40, **options)
    swarm.step()
    assert set(map(tuple, swarm.problem.seen)) == {(-1, 2, 3), (1, -2, 3), (1, 2, -3)}


def test_a_stuck_frog_can_return_beside_its_leader():
    swarm = placed("sfl", [[1, 2], [5, 5]], lambda _: 0, memeplexes=1, censorship="mirror")
    assert swarm.replacements(np.zeros(1, int)).tolist() in ([[-1, 2]], [[1, -2]])


def test_an_ant_can_keep_to_one_axis():
    swarm = placed("gcaco", [[0, 0, 0]], q0=1, heading="axis")
    assert {np.count_nonzero(swarm.propose(np.zeros(3), 0.1)[1]) for _ in range(20)} == {1}
