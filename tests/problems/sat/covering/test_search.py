"""The suites, their counts and their bounds, against brute force and PySAT."""

import itertools

import numpy as np
import pytest
from covering_helpers import all_models, check_by_pysat, feature_model, small_formula, tuples_in
from helpers import pigeonhole
from pysat.solvers import Glucose4

import satswarm
from satswarm.cnf.packed import pack
from satswarm.cnf.scramble import scramble
from satswarm.problems.sat.covering.search import clique, desk, filling, race, shrinking
from satswarm.problems.sat.covering.search.repair import Repairer
from satswarm.support.threads import aside


def drawn(seed):
    rng = np.random.default_rng(seed)
    clauses, count = small_formula(rng)
    variables = sorted(rng.permutation(count)[: rng.integers(1, 2 * count + 1)] + 1)
    formula = satswarm.Formula.from_clauses(clauses, count)
    return rng, formula, all_models(clauses, count), list(map(int, variables))


def cover(formula, strength=2, **options):
    return satswarm.cover(
        formula, strength, **{"seed": 1, "threads": 1, "time_limit": None} | options
    )


@pytest.mark.parametrize("strength", [1, 2, 3])
def test_a_suite_holds_exactly_the_possible_tuples_and_its_bound_is_true(strength):
    endings = set()
    for seed in range(120):
        _, formula, models, variables = drawn(seed)
        suite = cover(formula, strength, variables=variables, seed=seed, threads=1 + seed % 2)
        endings.add(suite.stopped_by)
        if not models:
            assert (suite.status, len(suite), suite.complete) == ("unsat", 0, False)
            continue
        size = min(strength, len(variables))
        possible = tuples_in(models, size, variables)
        assert set(map(tuple, suite)) <= set(models)
        assert tuples_in(suite, size, variables) == possible
        assert (suite.complete, suite.possible, suite.strength) == (True, len(possible), size)
        assert set(suite.witness) <= possible
        assert all(sum(set(each) <= set(row) for each in suite.witness) <= 1 for row in models)
        assert suite.optimal == (suite.stopped_by == "bound") == (len(suite.witness) == len(suite))
        for row in range(len(suite)):
            gains = [len(tuples_in([*suite[:row], x], size, variables)) for x in suite[row:]]
            assert suite.curve[row] == gains[0] == max(gains)
    assert endings >= {"answer", "bound"}


@pytest.mark.parametrize("strength", [1, 2, 3])
def test_coverage_counts_and_lists_what_any_rows_lack(strength):
    for seed in range(80):
        rng, formula, models, variables = drawn(seed)
        rows = [models[at] for at in rng.permutation(len(models))[: rng.integers(6)]]
        found = satswarm.coverage(formula, rows, strength, variables=variables, seed=seed)
        size = min(strength, len(variables))
        possible, held = (tuples_in(each, size, variables) for each in (models, rows))
        assert (found.covered, found.possible, found.undecided) == (len(held), len(possible), 0)
        assert sorted(found.missing()) == sorted(possible - held)
        assert found.complete == (bool(models) and held == possible)


@pytest.mark.parametrize("strength", [1, 2, 3])
def test_existing_rows_stay_and_as_few_are_added_as_brute_force_needs(strength):
    for seed in range(60):
        rng, formula, models, variables = drawn(seed)
        if not 0 < len(models) <= 14:
            continue
        size, kept = min(strength, len(variables)), [models[x] for x in rng.choice(len(models), 2)]
        suite = cover(formula, strength, variables=variables, existing=kept)
        possible = tuples_in(models, size, variables)
        assert list(map(tuple, suite[:2])) == kept
        assert tuples_in(suite, size, variables) == possible
        for added in itertools.combinations(models, len(suite) - 3) if len(suite) > 2 else ():
            assert tuples_in([*kept, *added], size, variables) != possible


def test_the_cells_that_existing_rows_leave_open_are_chosen_well():
    formula = satswarm.Formula.from_clauses([], 10)
    kept = [[1, 2], [1, 2], [1, -2], [-1, 2], [-1, -2], [-1, -2]]
    suite = cover(formula, existing=kept)
    assert [row[:2] for row in suite] == kept
    assert len(tuples_in(suite, 2)) == 180


@pytest.mark.parametrize("strength", [1, 2, 3])
def test_too_few_rows_cover_as_much_as_brute_force_can(strength):
    for seed in range(70):
        _, formula, models, variables = drawn(seed)
        if not 0 < len(models) <= 24:
            continue
        size, rows = min(strength, len(variables)), min(1 + seed % 3, len(models))
        suite = cover(formula, strength, variables=variables, rows=rows)
        choices = itertools.combinations(models, rows)
        most = max(len(tuples_in(each, size, variables)) for each in choices)
        assert len(suite) <= rows
        assert suite.covered == len(tuples_in(suite, size, variables)) == most
        assert suite.possible == len(tuples_in(models, size, variables))


# The smallest sizes are known: for pairs by Katona's, and Kleitman and Spencer's, theorem.
@pytest.mark.parametrize(
    ("count", "strength", "fewest"), [(10, 2, 6), (35, 2, 8), (4, 3, 8), (11, 3, 12)]
)
def test_free_variables_get_the_smallest_covering_array(count, strength, fewest):
    suite = cover(satswarm.Formula.from_clauses([], count), strength)
    assert (len(suite), suite.complete, suite.lower_bound) == (fewest, True, 2**strength)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_scrambled_model_of_several_blocks_is_covered(threads):
    given = satswarm.Formula.from_clauses(feature_model(2, 420, 60))
    formula = scramble(given, np.random.default_rng(threads))
    suite = cover(formula, threads=threads)
    check_by_pysat(list(formula), suite)
    assert suite.lower_bound > len(suite) * 0.6
    assert list(cover(formula, threads=threads)) == list(suite)


def test_triples_of_several_blocks_are_covered(monkeypatch):
    monkeypatch.setattr(filling, "_IDLE_CYCLES", 0)
    clauses = [[-x, x + 1] for x in range(1, 300) if x % 60]
    suite = cover(clauses, 3, rows=50)
    rows = np.asarray(suite)
    holds = np.hstack([rows, ~rows]).astype(np.float32)
    # Each triple stands six times, and each pair six times with one literal repeated.
    held = sum(np.count_nonzero((holds.T * column) @ holds) for column in holds.T)
    singles, pairs = np.count_nonzero(holds.any(axis=0)), np.count_nonzero(holds.T @ holds)
    assert suite.covered == (held - singles - 3 * (pairs - singles)) // 6
    found = satswarm.coverage(clauses, suite, 3)
    assert (found.covered, found.possible) == (suite.covered, suite.possible)
    for triple in itertools.islice(found.missing(), 0, 20_000, 200):
        assert not any(set(triple) <= set(row) for row in suite)
        assert satswarm.solve(clauses, assumptions=triple).status == "sat"


@pytest.mark.parametrize(("strength", "threads"), [(2, 2), (3, 2), (2, 5)])
def test_a_suite_is_the_same_whether_or_not_the_partners_come(strength, threads, monkeypatch):
    monkeypatch.setattr(race, "_MOST_PATIENCE", 3_000_000)
    clauses = [[-x, -x - 1, x + 2] for x in range(1, 64, 2)]
    suite = cover(clauses, strength, threads=threads)
    monkeypatch.setattr(shrinking, "assist", lambda *_: None)
    assert suite.complete
    assert list(cover(clauses, strength, threads=threads)) == list(suite)


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_share_the_easy_rows_and_race_for_a_hard_one(threads, monkeypatch):
    turns, seen = race.Race._turns, []

    def spy(self, *given):
        jobs = turns(self, *given)
        searches = [job.func.__self__ for job in jobs if hasattr(job, "func")]
        assert {each.size for each in searches} == {len(self.best)}
        seen.append((len(jobs), len(set(searches))))
        return jobs

    monkeypatch.setattr(race.Race, "_turns", spy)
    check_by_pysat([], cover(satswarm.Formula.from_clauses([], 20), threads=threads))
    assert seen[0] == (threads, (threads + 1) // 2)
    assert max(searches for _, searches in seen) > (threads + 1) // 2


def test_a_partner_does_the_job_that_is_left_for_it(monkeypatch):
    assist, calls = shrinking.assist, []
    monkeypatch.setattr(shrinking, "assist", lambda *given: calls.append(given))
    cover(satswarm.Formula.from_clauses([], 10), threads=2)
    _, _, (notes, *_), trial = calls[0]
    trial.found[:] = -1
    notes[[desk._JOB, desk.IS_SHARED, desk.SUBJECT, desk.SIZE]] = desk.TRY, True, 0, 1
    partner = aside(assist, *calls[0])
    while notes[desk._JOB] and not partner.done.wait(0.01):
        pass
    notes[desk.IS_SHARED] = False
    partner.result()
    assert trial.found[0, :3].tolist() == calls[0][0].uncovered[0, :3].tolist()


def test_weights_that_can_rise_no_further_are_forgotten(monkeypatch):
    highest, forget = [], shrinking.forget_weights

    def spy(ledger, required):
        highest.append((ledger.weights & np.uint64(0xFFFF)).max())
        forget(ledger, required)

    monkeypatch.setattr(shrinking, "forget_weights", spy)
    monkeypatch.setattr(race, "_LEAST_PATIENCE", 50_000_000)
    cover(satswarm.Formula.from_clauses([], 10))
    assert 0xFFFF in highest


@pytest.mark.parametrize("threads", [1, 2])
def test_the_losses_that_are_kept_up_to_date_are_those_of_a_fresh_count(threads, monkeypatch):
    steps, sizes = shrinking.take_steps, []

    def spy(ledger, required, *rest):
        work, (words, cells, _) = steps(ledger, required, *rest), ledger.losses.shape
        shrinking.forget_weights(fresh := shrinking.copy_of(ledger), required)
        is_losing = fresh.losses.reshape(words, -1, 64) > 0
        used = slice(-(-ledger.counts[shrinking.ROWS] // 64))
        assert np.array_equal(ledger.losses.reshape(is_losing.shape)[used] > 0, is_losing[used])
        rows = np.packbits(is_losing, 2, bitorder="little").view(np.uint64)[..., 0]
        assert np.array_equal(ledger.costly[:, : cells // 8], rows)
        sizes.append(ledger.counts[shrinking.ROWS])
        return work

    monkeypatch.setattr(shrinking, "take_steps", spy)
    cover(feature_model(3, 200, 20), threads=threads)
    assert max(sizes) > min(sizes) > 64


def test_two_pairs_clash_just_when_pysat_propagates_opposite_values_from_them():
    clauses, rng = feature_model(1, 40, 25), np.random.default_rng(0)
    pairs = (rng.integers(1, 41, (400, 2)) * rng.choice([-1, 1], (400, 2))).tolist()
    with Glucose4(bootstrap_with=clauses[1:]) as solver:
        pairs = [pair for pair in pairs if solver.solve(pair)]
    with Glucose4(bootstrap_with=clauses[1:]) as solver:
        implied = [np.array(solver.propagate(pair)[1]) for pair in pairs]
    codes = np.array([[2 * abs(x) - 2 + (x < 0) for x in (*pair, pair[0])] for pair in pairs])
    repair = Repairer(pack(satswarm.Formula.from_clauses(clauses[1:])), rng).ready()
    found = clique.new_clique(repair, codes.astype(np.uint32), len(pairs))
    for at, own in enumerate(implied[:60]):
        clique.seat(found, np.array([at]))
        clashes = np.unpackbits(found.clashing[at].view(np.uint8), bitorder="little")
        assert clashes[: len(pairs)].tolist() == [np.isin(-own, x).any() for x in implied]


def test_hundreds_of_rows_meet_their_bound():
    groups = [range(1, 16), range(16, 30), range(30, 36)]
    clauses = [[-a, -b] for own in groups for a, b in itertools.combinations(own, 2)]
    clauses += [*map(list, groups), [-1, -16], [-2, 30, 36]]
    suite = cover(clauses)
    assert (len(suite), suite.optimal) == (15 * 14 - 1, True)
    check_by_pysat(clauses, suite)


def test_pairs_that_only_a_search_refutes_are_left_out():
    # With both switches on, there is a pigeon too many.
    clauses = [[-31, -32, *clause] for clause in pigeonhole(5)]
    suite = cover(clauses, variables=[1, 2, 3, 31, 32])
    assert suite.possible == 40 - 1
    check_by_pysat(clauses, suite)


def test_a_tight_formula_is_covered():
    formula = satswarm.uniform_formula(60, 230, satisfiable=True, seed=3)
    check_by_pysat(list(formula), cover(formula))


def test_cadical_finds_the_models_that_the_compiled_solver_gives_up_on():
    clauses = [[-73, *clause] for clause in pigeonhole(8)]
    planted = satswarm.uniform_formula(150, 640, satisfiable=True, seed=1)
    clauses += [[x + 73 if x > 0 else x - 73 for x in clause] for clause in planted]
    check_by_pysat(clauses, cover(clauses, variables=range(70, 80)))
