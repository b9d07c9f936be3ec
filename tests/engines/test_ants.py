import itertools

import numpy as np
import pytest
from helpers import false_count, pigeonhole, prepared, shares_of

import satswarm
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.scramble import scramble
from satswarm.engines.ants import ants
from satswarm.engines.ants.ants import Ants, Setting
from satswarm.engines.ants.colony import AT, SIZE, SWEEPS, TrailRule
from satswarm.engines.ants.moves import ANTS
from satswarm.engines.ants.sweep import FlipRule, chance_masks

VARIABLES = 24


def mixed_clauses(seed):
    """Every length from 1 to 12, and a variable with no negative literal."""
    rng = np.random.default_rng(seed)
    lengths = [1, 1, *[2] * 15, *[3] * 50, *range(4, 13), *range(4, 13)]
    chosen = (rng.permutation(VARIABLES - 1)[:length] + 1 for length in lengths)
    clauses = [(each * rng.choice([-1, 1], len(each))).tolist() for each in chosen]
    return [*clauses, list(range(1, VARIABLES + 1))]


def started(clauses, setting, points=None, seed=1):
    engine = Ants(clauses, seed, setting)
    engine.restart(np.zeros((8, clauses.packed.num_variables)) if points is None else points)
    return engine


def false_literals(engine):
    """A row for each literal and a column for each ant."""
    rows = engine.colony.false[:-1].view(np.uint8)
    return np.unpackbits(rows, axis=1, bitorder="little").astype(bool)


def false_clauses(clauses, false):
    codes, starts, _ = clauses.packed
    return np.logical_and.reduceat(false[codes], starts[:-1].astype(int))


def finish_sweep(engine):
    """The least work is one variable, so this also pauses the sweep at every step."""
    flips = engine.run(0)
    while engine.colony.counters[AT]:
        flips += engine.run(0)
    return flips


@pytest.mark.parametrize("listed", [None, *FlipRule._fields])
def test_each_ant_flips_by_its_own_weighted_make_and_break(listed):
    clauses = prepared(mixed_clauses(1))
    rule = FlipRule(*(float(name == listed) for name in FlipRule._fields))
    engine = started(clauses, Setting(rule, TrailRule(1, 1.0, 2.0, 4)))
    for _ in range(3):
        false, weights = false_literals(engine), engine.colony.weights.astype(int)
        flips = 0
        for variable in engine.colony.order:
            both, flipped = [2 * variable, 2 * variable + 1], false.copy()
            flipped[both] ^= True
            before, after = false_clauses(clauses, false), false_clauses(clauses, flipped)
            makes, breaks = np.minimum(weights @ (before & ~after), 2), weights @ (after & ~before)
            wanted = [
                getattr(rule, f"make_{make}_break_{broken}", make and broken <= 1) == 1
                for make, broken in zip(makes, breaks, strict=True)
            ]
            false[both] ^= wanted
            flips += sum(wanted)
        assert finish_sweep(engine) == flips
        assert np.array_equal(false_literals(engine), false)
    assert weights.max() > 1


def test_each_ant_has_the_rules_chances():
    rule = FlipRule(0.9, 1.0, 0.15, 0.004, 0.5, 0.0)
    bits = np.unpackbits(chance_masks(rule).view(np.uint8), axis=1).reshape(-1, len(rule), ANTS)
    assert bits.mean(axis=(0, 2)) == pytest.approx(rule, abs=0.001)
    assert np.abs(bits.mean(axis=0).T - rule).max() < 1 / len(bits)


def test_a_trail_follows_the_share_of_ants_that_leave_its_clause_false():
    clauses = prepared(mixed_clauses(2))
    engine = started(clauses, Setting(FlipRule(*[0.3] * 6), TrailRule(2, 0.4, 2.5, 3)))
    trails = np.ones(clauses.packed.num_clauses)
    for sweep in range(1, 7):
        finish_sweep(engine)
        if sweep % 2 == 0:
            counts = false_clauses(clauses, false_literals(engine)).sum(axis=1)
            trails += 0.4 * (counts / counts.mean() - trails)
        assert engine.colony.trails == pytest.approx(trails, rel=0.01)
        assert engine.colony.weights.tolist() == np.minimum(1 + trails // 2.5, 3).tolist()
    assert set(engine.colony.weights) == {1, 2, 3}


def test_no_trail_makes_the_tour_outgrow_its_room():
    clauses = prepared(satswarm.uniform_formula(12, 400, k=8, seed=1))
    engine = started(clauses, Setting(FlipRule(*[0.3] * 6), TrailRule(1, 0.01, 0.01, 200)))
    finish_sweep(engine)
    assert 400 < engine.colony.weights.sum() <= 800
    assert engine.colony.counters[SIZE] < len(engine.colony.tour)


def test_each_point_starts_64_ants_around_itself():
    clauses = prepared(satswarm.uniform_formula(200, 2000, seed=1))
    points = np.random.default_rng(1).choice([-1, -0.5, 0.25, 1], (8, 200))
    true = false_literals(started(clauses, Setting(FlipRule(*[0.3] * 6)), points))[1::2]
    true = true.T.reshape(8, 64, 200)
    assert np.array_equal(true[:, 0], points > 0)
    for value, chance in ((-1, 0), (-0.5, 0.25), (0.25, 0.625), (1, 1)):
        assert true[:, 1:].mean(axis=1)[points == value].mean() == pytest.approx(chance, abs=0.01)


def test_the_best_ant_is_handed_back():
    formula = satswarm.uniform_formula(80, 2400, seed=1)
    clauses = prepared(formula)
    engine = started(clauses, ants.settings(clauses)[0])
    for work in (0, 20_000, 500_000):
        engine.run(work)
        fewest = false_clauses(clauses, false_literals(engine)).sum(axis=0).min()
        model = signed_literals(engine.best_values().view(bool))
        assert false_count(formula, model) >= engine.fewest == fewest > 100
        values = engine.best_values().astype(bool)
        assert false_clauses(clauses, np.stack([~values, values], 1).ravel()).sum() == fewest


def test_a_model_is_announced_only_when_an_ant_has_one():
    clauses = prepared(satswarm.uniform_formula(100, satisfiable=True, seed=3))
    engine = started(clauses, ants.settings(clauses)[0])
    while false_clauses(clauses, false_literals(engine)).any(axis=0).all():
        assert not engine.has_model
        finish_sweep(engine)
    finish_sweep(engine)
    assert engine.has_model
    assert engine.fewest == 0


def test_a_very_long_clause_costs_neither_quadratic_memory_nor_a_whole_sweep_at_once():
    size = 50_000
    clauses = prepared([list(range(1, size + 1)), [1, 2]])
    engine = started(clauses, ants.settings(clauses)[0], np.full((8, size), -1.0))
    assert len(engine.colony.tour) < 50 * size
    engine.run(1000)
    assert 0 < engine.colony.counters[AT] < 100


def test_trails_take_fewer_sweeps_on_a_hard_formula():
    clauses = prepared(satswarm.uniform_formula(800, 3400, seed=38))
    sweeps = [0, 0]
    for (side, setting), seed in itertools.product(enumerate(ants.settings(clauses)), range(4)):
        engine = started(clauses, setting, seed=seed)
        engine.run(100_000_000)
        sweeps[side] += int(engine.colony.counters[SWEEPS])
        assert engine.has_model or side
    assert 2 * sweeps[0] < sweeps[1]


@pytest.mark.parametrize("refine", ["ants", "lone-ants", "auto"])
def test_a_seed_gives_one_result_at_any_thread_count(refine):
    formula = satswarm.uniform_formula(300, 1380, seed=1)
    one, three = (
        satswarm.solve(formula, refine=refine, seed=5, max_generations=3, threads=threads)
        for threads in (1, 3)
    )
    assert one == three
    assert one.flips > 100_000
    assert false_count(formula, one.assignment) == one.false_clauses < 15


@pytest.mark.parametrize("refine", ["ants", "lone-ants"])
def test_they_solve_other_kinds_of_formula(refine):
    for formula in (
        satswarm.flat_formula(60, seed=1),
        satswarm.uniform_formula(40, 780, k=5, seed=1),
    ):
        result = satswarm.solve(formula, refine=refine, seed=1, max_generations=2)
        assert (result.found_by, false_count(formula, result.model)) == ("refiner", 0)
    result = satswarm.solve(pigeonhole(9), refine=refine, seed=1, max_generations=0)
    assert (result.status, result.false_clauses) == ("unknown", 1)


def test_a_small_three_colouring_goes_to_the_ants():
    formula = scramble(satswarm.flat_formula(100, seed=1), np.random.default_rng(1))
    assert satswarm.solve(formula, seed=1).history[0].probabilities["ants"] > 0.8


def test_the_walks_get_the_work_back_on_large_formulas():
    def walks_share(variables):
        shares = shares_of(satswarm.uniform_formula(variables, 18 * variables, k=5, seed=1))
        return shares["walk"] / sum(shares.values())

    assert walks_share(100) < 0.1 < 0.9 < walks_share(1000)
