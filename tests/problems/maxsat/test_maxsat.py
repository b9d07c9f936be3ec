import itertools
import json
import signal
import threading
from collections import Counter

import numpy as np
import pytest
from helpers import all_gone, descendants, pigeonhole, run, start, wait_until
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF, Atom
from weighted_helpers import check_every_mode, cost_of, random_weighted

import satswarm
from satswarm import SettingsError, VerificationError, WeightedFormula, maxsat
from satswarm.problems.maxsat import simplification as reduction
from satswarm.problems.maxsat.engines.neighbourhoods import Neighbourhoods
from satswarm.problems.maxsat.fast import mode
from satswarm.problems.maxsat.fast.moves import Moves
from satswarm.problems.maxsat.packed import PackedWcnf, Score
from satswarm.swarms.registry import BUILT_IN
from satswarm.swarms.swarm import Swarm

MEDIUM = random_weighted(1, 40)
LARGE = random_weighted(2, 400)
ALL_SOFT = random_weighted(5, 60, hard_ratio=0)
NO_PYSAT = {"complete": False, "seed": 1, "time_limit": None}


def by_rc2(formula):
    satswarm.write_wcnf(formula, "oracle.wcnf")
    with RC2(WCNF(from_file="oracle.wcnf")) as solver:
        solver.compute()
        return solver.cost


def test_small_formulas_agree_with_brute_force_in_every_mode():
    reached = Counter(
        refine for seed in range(100) for refine in check_every_mode(np.random.default_rng(seed))
    )
    assert reached["auto"] == 100


@pytest.mark.parametrize("refine", ["auto", "anneal", "walk"])
@pytest.mark.parametrize("hard_ratio", [0, 2])
def test_each_engine_reaches_rc2s_optimum_and_claims_no_proof(refine, hard_ratio):
    formula = random_weighted(3, 40, hard_ratio)
    result = maxsat(formula, refine=refine, max_generations=20, **NO_PYSAT)
    assert (result.cost, result.status, result.proved_by) == (by_rc2(formula), "sat", None)
    assert (result.found_by, result.stopped_by) == ("refiner", "generations")


class Idle(Swarm):
    def step(self):
        pass


def improves(solver, formula, refine):
    last = 100 if refine == "none" else 8
    first, later = (
        maxsat(formula, solver=solver, refine=refine, max_generations=g, **NO_PYSAT)
        for g in (0, last)
    )
    return later.cost < first.cost


@pytest.mark.parametrize("solver", BUILT_IN)
def test_every_swarm_improves_on_its_first_population(solver):
    # The engines would go on without the swarm, so it must improve with none as well.
    assert improves(solver, ALL_SOFT, "none")
    assert improves(solver, LARGE, "auto")


def test_a_swarm_that_does_nothing_does_not_improve():
    assert not improves(Idle, ALL_SOFT, "none")


def test_without_engines_the_swarm_on_moving_weights_beats_the_control():
    formula = random_weighted(4, 60, hard_ratio=0, soft_ratio=3)
    budget = {"max_evaluations": 30_000, **NO_PYSAT}
    moving = maxsat(formula, refine="reweigh", **budget)
    control = maxsat(formula, refine="none", solver="restart", **budget)
    assert (moving.found_by, moving.flips, moving.evaluations) == ("swarm", 0, 30_000)
    assert moving.cost < control.cost
    assert moving.params.keys() >= {"pace", "fade"}


def test_a_seed_and_a_count_give_one_result_at_any_thread_count():
    one, three = (maxsat(LARGE, threads=t, max_generations=6, **NO_PYSAT) for t in (1, 3))
    assert one == three
    assert [point[1:] for point in one.history] == [point[1:] for point in three.history]
    assert one != maxsat(LARGE, max_generations=6, **NO_PYSAT | {"seed": 2})


def test_improvements_are_told_as_they_come_and_a_callback_can_stop():
    told = []
    result = maxsat(
        LARGE, on_improvement=told.append, callback=lambda p: p.generation == 2, **NO_PYSAT
    )
    assert (result.stopped_by, result.generations, told) == ("callback", 2, result.history)
    assert all(a.cost > b.cost and a.seconds <= b.seconds for a, b in itertools.pairwise(told))
    assert told[-1].cost == result.cost == LARGE.cost(result.model)


def test_the_clock_ends_a_run():
    assert maxsat(LARGE, complete=False, time_limit=0.1).stopped_by == "time"


def test_rc2_proves_an_optimum_beside_the_swarm_and_leaves_no_process():
    before = descendants()
    result = maxsat(MEDIUM, max_generations=0, refine="none", time_limit=None)
    assert (result.status, result.found_by, result.proved_by) == ("optimum", "rc2", "rc2")
    assert result.cost == result.lower_bound == by_rc2(MEDIUM)
    assert all_gone(set(descendants()) - set(before))


def test_only_pysat_refutes_hard_clauses_that_need_a_search():
    parts = {"hard": pigeonhole(5), "soft": [[1]], "max_generations": 1}
    assert maxsat(**parts, complete=False).status == "unknown"
    refuted = maxsat(**parts)
    assert (refuted.status, refuted.proved_by, refuted.model) == ("unsat", "cadical", None)


def test_solves_engines_find_a_first_model_that_the_local_searches_miss(monkeypatch):
    rng = np.random.default_rng(1)
    hidden = rng.integers(2, size=121)
    hard = []
    for _ in range(120):  # Parity constraints, which defeat flips but not propagation.
        a, b, c = sorted(rng.choice(120, 3, replace=False) + 1)
        hard += [
            [int(v) * (1 - 2 * bit) for v, bit in zip((a, b, c), bits, strict=True)]
            for bits in itertools.product((0, 1), repeat=3)
            if sum(bits) % 2 != hidden[[a, b, c]].sum() % 2
        ]
    monkeypatch.setattr(mode, "_FIRST_WAIT", 1)
    parts = {"hard": hard, "soft": [[1], [2]], "max_generations": 0, **NO_PYSAT}
    assert maxsat(**parts, refine="walk").model is None
    assert maxsat(**parts).model is not None


def test_the_sat_solver_moves_only_with_complete(monkeypatch):
    turns = []
    improve = Neighbourhoods.improve
    monkeypatch.setattr(Neighbourhoods, "improve", lambda *a: turns.append(1) or improve(*a))
    settings = {"seed": 1, "time_limit": None, "callback": lambda now: now.generation == 3}
    for solver in ("icala", "restart"):
        turns.clear()
        maxsat(LARGE, complete=False, solver=solver, threads=1, **settings)
        assert not turns
        maxsat(LARGE, solver=solver, threads=1, **settings)
        assert turns


def test_what_another_thread_finds_is_printed(monkeypatch):
    optimum = np.array(maxsat(MEDIUM).model) > 0

    def lazy(moves, *_):
        if threading.current_thread() is not threading.main_thread():
            moves.best.consider(optimum.view(np.uint8))
        return np.zeros(40, np.uint8)

    monkeypatch.setattr(Moves, "fresh", lazy)
    monkeypatch.setattr(Moves, "toward", lazy)
    least, before = by_rc2(MEDIUM), threading.active_count()
    settings = {"complete": False, "simplify": False, "callback": lambda now: now.cost == least}
    assert maxsat(MEDIUM, threads=2, seed=1, time_limit=300, **settings).cost == least
    wait_until(lambda: threading.active_count() <= before)


def test_a_wrong_cost_or_bound_is_never_reported(monkeypatch):
    with monkeypatch.context() as patch:
        true_score = PackedWcnf.score
        patch.setattr(PackedWcnf, "score", lambda *given: Score(0, true_score(*given).cost + 1))
        with pytest.raises(VerificationError):
            maxsat(MEDIUM, max_generations=0, **NO_PYSAT)
    monkeypatch.setattr(reduction, "exact_sum", lambda _: 10**6)
    with pytest.raises(VerificationError):
        maxsat(MEDIUM, max_generations=0, **NO_PYSAT)


def test_every_way_to_give_a_formula():
    wcnf = WCNF()
    wcnf.append([1, 2])
    wcnf.extend([[-1], [-2]], [3, 5])
    assert maxsat(wcnf).cost == maxsat("h 1 2 0\n3 -1 0\n5 -2 0\n").cost == 3
    assert maxsat(hard=Atom(1) | Atom(2), soft=[([-1], 3), ([-2], 5)]).cost == 3
    assert maxsat([[1], [-1], [-1]]).model == [-1]
    for both_or_neither in ({"formula": wcnf, "soft": [[1]]}, {}):
        with pytest.raises(SettingsError, match="either"):
            maxsat(**both_or_neither)


@pytest.mark.parametrize(
    ("text", "code", "output"),
    [
        ("", 30, "o 0\ns OPTIMUM FOUND\nv\n"),
        ("h 0\n1 1 0\n", 20, "s UNSATISFIABLE\n"),
        ("h -2 0\n7 0\n0 -1 0\n1 1 0\n", 30, "o 7\ns OPTIMUM FOUND\nv 10\n"),
        (
            f"h 1 0\n{2**63 - 1} -1 0\n{2**63 - 1} -1 0\n",
            30,
            f"o {2**64 - 2}\ns OPTIMUM FOUND\nv 1\n",
        ),
    ],
)
def test_the_evaluations_corner_cases(text, code, output):
    result = run("maxsat", "-", "-q", input=text)
    assert (result.exit_code, result.stdout) == (code, output)


def test_the_command_prints_what_verify_and_json_confirm():
    satswarm.write_wcnf(LARGE, "f.wcnf")
    arguments = ["maxsat", "f.wcnf", "--no-complete", "--max-generations", 1, "--seed", 5]
    printed, fields = run(*arguments), json.loads(run(*arguments, "--json").stdout)
    *_, last_cost, status, values = (x for x in printed.stdout.splitlines() if x[0] != "c")
    assert (printed.exit_code, last_cost, status) == (10, f"o {fields['cost']}", "s SATISFIABLE")
    model = [place if bit == "1" else -place for place, bit in enumerate(values[2:], 1)]
    assert model == fields["model"]
    assert cost_of(LARGE.hard, LARGE.soft, LARGE.weights.tolist(), model) == fields["cost"]
    assert fields["history"][-1]["cost"] == fields["cost"]
    assert run("verify", "f.wcnf", "-", input=printed.stdout).exit_code == 0


def test_with_no_model_the_command_exits_0():
    satswarm.write_wcnf(WeightedFormula.from_clauses(pigeonhole(5)), "f.wcnf")
    result = run("maxsat", "f.wcnf", "--no-complete", "--max-generations", 0, "-q")
    assert (result.exit_code, result.stdout) == (0, "s UNKNOWN\n")


def test_sigterm_prints_the_best_so_far():
    satswarm.write_wcnf(LARGE, "f.wcnf")
    with start("maxsat", "f.wcnf", "-q", "--time-limit", "inf") as process:
        first = process.stdout.readline()
        children = descendants(process.pid)
        process.send_signal(signal.SIGTERM)
        output = first + process.stdout.read()
    assert (process.returncode, len(children)) == (10, 1)
    assert "VERIFIED" in run("verify", "f.wcnf", "-", input=output).output
    wait_until(lambda: all_gone(children))


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("404.wcsp.log.wcnf", 114), ("normalized-factor-size=9-P=17-Q=487.opb.wcnf", 17)],
)
def test_shared_benchmarks(shared, name, optimum):
    path = shared / f"data/maxsat/{name}.xz"
    assert (
        maxsat(path, max_generations=60, callback=lambda p: p.cost == optimum, **NO_PYSAT).cost
        == optimum
    )


def test_the_false_soft_clauses_are_listed():
    text = "h 1 2 0\n0.5 -1 0\n5 -2 0\n2 3 0\n1 -3 -1 0\n"
    assert (maxsat(text).false_soft, maxsat(hard=[[]]).false_soft) == ([0, 3], None)
    said = run("maxsat", "-q", "--show-false", input=text).stdout
    assert (
        "c false soft clause 1, weight 0.5: -1 0\nc false soft clause 4, weight 1: -3 -1 0\n"
        in said
    )
    assert "false soft" not in run("maxsat", input=text).stdout
