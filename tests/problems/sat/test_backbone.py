import json

import numpy as np
import pytest
from formula_helpers import random_circuit
from helpers import awkward_clauses, given_time_enough, pigeonhole, run
from pysat.examples.bbscan import BBScan
from pysat.formula import CNF, CNFPlus
from pysat.solvers import Solver

import satswarm
from satswarm import Formula, backbone
from satswarm.cnf.packed import pack
from satswarm.problems.sat.backbone.refutation import forced_among
from satswarm.problems.sat.questions import Questions
from satswarm.problems.sat.sampling.draws import Draws


def by_bbscan(clauses):
    with Solver(bootstrap_with=clauses) as peer:
        if not peer.solve():
            return None
    with BBScan(CNF(from_clauses=clauses)) as scan:
        used = {abs(literal) for clause in clauses for literal in clause}
        return [literal for literal in scan.compute("iter") if abs(literal) in used]


def formula_of(seed):
    rng = np.random.default_rng(seed)
    if seed % 3 == 0:
        return [clause for clause in awkward_clauses(rng) if clause][: 3 + seed]
    if seed % 3 == 1:
        return list(satswarm.uniform_formula(20 + 2 * seed, int(4.1 * (20 + 2 * seed)), seed=seed))
    return list(random_circuit(seed, 12, 80, 6))


@pytest.mark.parametrize("seed", range(75))
def test_it_is_the_backbone_that_bbscan_finds(seed):
    found, expected = backbone(clauses := formula_of(seed), seed=seed), by_bbscan(clauses)
    assert (found.status, list(found)) == ("unsat" if expected is None else "sat", expected or [])
    assert (found.stopped_by, found.undecided) == ("answer", [])


@pytest.mark.parametrize("seed", range(1, 20, 3))
def test_nothing_rests_on_the_draws(monkeypatch, seed):
    def give_up(self, *_):
        self.has_seen_all = True
        return []

    monkeypatch.setattr(Draws, "take", give_up)
    assert list(backbone(clauses := formula_of(seed))) == (by_bbscan(clauses) or [])


def test_probing_proves_nothing_that_is_false():
    rng, proved = np.random.default_rng(1), 0
    for _ in range(400):
        clauses = [
            ((rng.permutation(12)[:length] + 1) * rng.choice([-1, 1], length)).tolist()
            for length in rng.choice([2, 3, 3, 3, 4], rng.integers(20, 45))
        ]
        if (expected := by_bbscan(clauses)) is not None:
            codes = rng.permutation(24).astype(np.uint32)
            forced = codes[forced_among(pack(Formula.from_clauses(clauses, 12)), codes)].tolist()
            assert {(code // 2 + 1) * (-1) ** code for code in forced} <= set(expected)
            proved += len(forced)
    assert proved > 500


def test_a_false_model_rules_nothing_out(monkeypatch):
    monkeypatch.setattr(Draws, "take", lambda *_: np.zeros((1, 1), np.uint64))
    with pytest.raises(satswarm.VerificationError):
        backbone([[1], [2, 3]])


def test_samples_and_propagation_leave_the_solver_only_what_is_hard(monkeypatch):
    asked, ask = [], Questions.ask
    monkeypatch.setattr(Questions, "ask", lambda self, x: asked.append(x) or ask(self, x))
    choice = [list(range(100, 140)), *([-a, -b] for a in range(100, 140) for b in range(100, a))]
    failed = [[90, 91], [90, -91]]
    split = [[92, a, b] for a in (93, -93) for b in (94, -94)]
    hard = [[*clause, 99] for clause in pigeonhole(6)]
    assert list(backbone(choice + failed + split + hard, seed=1)) == [90, 92, 99]
    assert asked == [[-99]]


@given_time_enough(0.3)
def test_an_unfinished_list_says_so(limit):
    clauses = [[1000], *([*clause, 999] for clause in pigeonhole(13))]
    found = backbone(clauses, time_limit=limit)
    assert (found.stopped_by, 999 in found.undecided, 999 in found) == ("time", True, False)
    satswarm.write_dimacs(clauses, "f.cnf")
    printed = run("backbone", "f.cnf", "--time-limit", limit)
    assert (printed.exit_code, "b 0" in printed.stdout) == (0, False)
    assert "undecided" in printed.stdout


def test_it_keeps_to_the_variables_and_knows_constraints():
    (formula := CNFPlus()).extend([[1], [2]])
    formula.append([[1, 2, 3, 4, 5, 6], 2], is_atmost=True)
    assert list(backbone(formula)) == [1, 2, -3, -4, -5, -6]
    found = backbone(formula, variables=[2, 4])
    assert (found.true, found.false) == ([2], [4])
    assert (list(backbone([])), backbone([]).status, backbone([[]]).status) == ([], "sat", "unsat")
    assert list(backbone(Formula.from_clauses([[2]], 5))) == [2]


def test_the_command_lists_by_name():
    text = "c 1 Root\nc 2 Dead End\nc 3 Option\np cnf 4 3\n1 0\n-2 -1 0\n4 0\n"
    printed = run("backbone", "-q", input=text)
    assert printed.stdout == "b 1 Root\nb 4\nb -2 Dead End\nb 0\ns SATISFIABLE\n"
    assert printed.exit_code == 10
    shown = json.loads(run("backbone", "--json", "--variables", "named", input=text).stdout)
    assert (shown["literals"], shown["by_name"]) == ([1, -2], {"Root": True, "Dead End": False})
