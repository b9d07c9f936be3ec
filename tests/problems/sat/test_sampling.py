import csv
import itertools
import pickle
import signal
from pathlib import Path

import numpy as np
import pytest
from formula_helpers import random_circuit
from helpers import awkward_clauses, false_count, pigeonhole, run, start, wait_until
from pysat.formula import CNF

import satswarm
from satswarm import Formula, InputError, sample
from satswarm.cnf.bulk_check import BulkCheck
from satswarm.cnf.packed import pack
from satswarm.problems.sat.bit_rows import packed_row, unpacked_rows
from satswarm.problems.sat.sampling.chain_sets import ChainSets
from satswarm.problems.sat.sampling.chains import CHAINS
from satswarm.problems.sat.sampling.draws import Draws
from satswarm.problems.sat.sampling.homing import Homing
from satswarm.problems.sat.sampling.model_set import ModelSet
from satswarm.problems.sat.sampling.sample import Request
from satswarm.support.resources import memory_share

WIDE = "p cnf 200 2\n1 2 0\n-1 -2 0\n"


def satisfied(formula, rows):
    return np.all(
        [(rows[:, np.abs(c) - 1] == (np.array(c) > 0)).any(axis=1) for c in formula if c], axis=0
    )


def brute_force(formula):
    rows = np.array(list(itertools.product([False, True], repeat=formula.num_variables)), bool)
    return rows[np.broadcast_to(satisfied(formula, rows) & all(formula), len(rows))]


@pytest.mark.parametrize("seed", range(120))
def test_all_models_are_those_of_brute_force(seed):
    rng = np.random.default_rng(seed)
    clauses = [clause for clause in awkward_clauses(rng) if len(clause) < 99][: 5 + seed]
    formula = Formula.from_clauses(clauses, rng.integers(14))
    count, models = formula.num_variables, brute_force(formula)
    columns = np.flatnonzero(rng.random(count) < (0.6 if seed % 2 else 1))
    assumed = [-count] * (seed % 5 == 0 < count)
    models = models[~models[:, -1]] if assumed else models
    found = sample(formula, None, variables=columns + 1, assumptions=assumed, seed=seed)
    rows = np.asarray(found)
    assert (found.exhausted, rows.shape[1], rows.dtype) == (True, count, bool)
    assert sorted(map(bytes, rows[:, columns])) == sorted({*map(bytes, models[:, columns])})
    assert {*map(bytes, rows)} <= {*map(bytes, models)}


@pytest.mark.parametrize("share", [True, False])
@pytest.mark.parametrize(
    "clauses",
    [satswarm.uniform_formula(130, 390, seed=1), random_circuit(1, 60, 300, 10), pigeonhole(9)[1:]],
    ids=["random", "circuit", "permutations"],
)
def test_many_models_are_distinct_and_true(clauses, share):
    found = Request(clauses, 5000, None, (), 1, None, 1).run(share=share)
    rows = np.asarray(found)
    assert (len(found), len({*map(bytes, rows)}), found.stopped_by) == (5000, 5000, "count")
    assert satisfied(clauses, rows).all()
    assert list(found)[4321] == found[4321] == found[4321:][0]
    assert false_count(clauses, found[-1]) == 0


def test_chains_that_share_their_lessons_make_more_models_for_their_work():
    formula = satswarm.flat_formula(200, 300, seed=1)
    seeds, every = packed_row(np.asarray(sample(formula, 32, seed=1))), np.ones(600, bool)

    def outcome(share):
        known, work = ModelSet(every, np.inf, CHAINS), 0
        sets = ChainSets(pack(formula), every, every, seeds, np.random.default_rng(1), 1, share)
        while work < 50_000_000:
            work += sets.collect(known) if sets.advance() else 0
        chains = sets._sets[0].chains
        return known.count, chains._buckets.starts[-1], len(set(chains._state.rarity))

    (models, records, chances), alone = outcome(True), outcome(False)
    assert (models > 2 * alone[0], records > alone[1], chances > alone[2]) == (True,) * 3


def test_a_seed_gives_one_result_even_where_the_engines_give_the_seeds():
    formula = satswarm.uniform_formula(500, 2000, seed=1)
    one, same, other = (
        np.asarray(sample(formula, 3000, seed=seed, threads=threads))
        for seed, threads in ((1, 1), (1, 2), (2, 1))
    )
    assert (one.shape, (one == same).all(), (one == other).all()) == ((3000, 500), True, False)


def test_a_variable_in_no_clause_varies_freely_while_the_store_grows(monkeypatch):
    monkeypatch.setattr("satswarm.problems.sat.sampling.model_set._FIRST_CAPACITY", 10)
    rows = np.asarray(sample(WIDE, 20_000, seed=1))
    assert len({*map(bytes, rows)}) == 20_000
    assert abs(rows[:, 2:].mean(axis=0) - 0.5).max() < 0.02
    assert abs(np.corrcoef(rows[:, 2:].T) - np.eye(198)).max() < 0.04


def test_only_a_proof_exhausts():
    assert (sample(pigeonhole(4), 5).status, sample(pigeonhole(4), 5).exhausted) == ("unsat", True)
    hard = sample(pigeonhole(12), 5, time_limit=0.3)
    assert (len(hard), hard.exhausted, hard.stopped_by, hard.status) == (
        0,
        False,
        "time",
        "unknown",
    )
    assert not sample(WIDE, None, time_limit=0.1).exhausted
    assert list(sample([], None)) == [[]]


@pytest.mark.parametrize("lines", ["c ind 1 0\nc ind 3 0\n", "c p show 1 3 0\n", "C IND 3 1\n"])
def test_the_file_names_the_sampling_set(lines):
    text = f"c ind is short for independent\n{WIDE}{lines}"
    read = pickle.loads(pickle.dumps(satswarm.read_dimacs(text)))
    for given in (text, read, CNF(from_string=text.lower())):
        assert (len(found := sample(given, 99)), found.variables) == (4, [1, 3])
    assert len(sample(text, 99, variables=[1, 2])) == 2


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        ("c ind 1 x 0\n", {}, "no list of variables"),
        ("c ind 1 0\nc p show 2 0\n", {}, "differ"),
        ("c ind 201 0\n", {}, "201 cannot stand in the sampling set"),
        ("", {"variables": [-1]}, "-1 cannot stand"),
        ("", {"assumptions": [0]}, "0 cannot stand in the assumptions"),
        ("", {"n": 10**13}, "GB of memory"),
    ],
)
def test_a_bad_request_is_refused(lines, options, cause):
    assert satswarm.read_dimacs(WIDE + lines).num_clauses == 2
    with pytest.raises(InputError, match=cause):
        sample(WIDE + lines, **{"n": 5} | options)


@pytest.mark.parametrize("count", [1, 33, 512, 700])
def test_the_check_finds_one_false_clause_in_one_model(count):
    rng = np.random.default_rng(count)
    (rows := rng.random((count, 300)) < 0.5)[:, 299] = True
    check = BulkCheck(Formula.from_clauses([[7, -7], [-1, 300, 258]]))
    assert check.accepts(np.array([*map(packed_row, rows)]))
    for row in (0, count // 2, count - 1):
        (spoilt := rows.copy())[row, [0, 257, 299]] = True, False, False
        assert not check.accepts(np.array([*map(packed_row, spoilt)]))


@pytest.mark.parametrize("blind", ["BulkCheck.accepts", "accepted"])
def test_either_check_alone_stops_false_models(monkeypatch, blind):
    monkeypatch.setattr(f"satswarm.problems.sat.sampling.checks.{blind}", lambda *_: True)
    monkeypatch.setattr("satswarm.problems.sat.sampling.chains._collect", spoil)
    with pytest.raises(satswarm.VerificationError):
        sample(WIDE, 20_000, seed=1)


def spoil(_, __, ___, chains, rows, rng=np.random.default_rng(0)):  # noqa: B008
    rows[:], chains[:] = rng.integers(1 << 60, size=rows.shape) << 2, np.arange(CHAINS)
    return CHAINS


def catalogue(products, options):
    """One product is chosen, and only its own options may be on."""
    clauses, last = [list(range(1, products + 1))], products
    clauses += ([-a, -b] for a, b in itertools.combinations(range(1, products + 1), 2))
    for product in range(1, products + 1):
        clauses += ([-option, product] for option in range(last + 1, last + 1 + options))
        last += options
    return Formula.from_clauses(clauses)


def test_a_small_sample_reaches_the_rare_options():
    one = catalogue(40, 3)
    count = one.num_variables
    two = Formula.from_clauses([*one, *([x + count * np.sign(x) for x in c] for c in one)])
    rows = np.asarray(sample(two, 1000, seed=1))
    assert (rows.any(axis=0) & ~rows.all(axis=0)).all()
    # At best, each row has a pair of products of its own.
    assert len({(*np.flatnonzero(r[:40]), *np.flatnonzero(r[count:][:40])) for r in rows}) > 450


def test_seeds_are_aimed_at_what_has_not_been_seen():
    formula = catalogue(100, 2)
    draws = Draws(pack(formula), np.ones(300, bool), np.random.default_rng(1))
    rows = unpacked_rows(draws.take(CHAINS, 1e12, True), 300)
    assert (draws.has_seen_all, len(rows) < 105, rows.any(axis=0).all()) == (True, True, True)


def test_chains_keep_close_only_where_that_pays():
    def after(new_when_on, new_when_off):
        homing, turns_on = Homing(), 0
        for _ in range(2000):
            homing.after_turn(100, new_when_on if homing.is_on else new_when_off, 1)
            turns_on += homing.is_on
        return turns_on / 2000

    assert (after(20, 1) > 0.9, after(6, 5) < 0.1, after(100, 40)) == (True, True, 0)


def test_homing_chains_go_on_finding_models_where_bold_ones_have_drained(monkeypatch):
    # Flipping 1 off always survives, and leads to few models. Flipping it back on hardly ever does.
    drain = [[1, -v] for v in range(2, 100)] + [[-1, 100 + v] for v in range(1, 30)]
    packed, every = pack(Formula.from_clauses(drain)), np.ones(129, bool)
    order = np.array([*range(100, 129), *range(100)], np.uint32)
    monkeypatch.setattr(
        "satswarm.problems.sat.sampling.chain_sets.variable_order", lambda *_: order
    )
    is_sampled = np.arange(129) < 100

    def models():
        known, rng = ModelSet(is_sampled, np.inf, CHAINS), np.random.default_rng(1)
        sets = ChainSets(packed, every, is_sampled, packed_row(every)[None], rng, 1, True)
        for _ in range(100):
            sets.advance() and sets.collect(known)
        return known.count

    with_homing = models()
    monkeypatch.setattr(Homing, "after_turn", lambda *_: None)
    assert with_homing > 10 * models()


@pytest.mark.parametrize("variables", [6000, 20_000])
def test_the_models_of_a_large_easy_formula_differ_widely(variables):
    formula = satswarm.uniform_formula(variables, 3 * variables, seed=1)
    rows = np.asarray(sample(formula, 1000, seed=1, time_limit=None))
    assert (rows[1:] != rows[:-1]).mean() > 0.2
    assert satisfied(formula, rows[::50]).all()


def test_the_three_outputs_hold_the_same_models():
    names = "c 1 =cmd|' /C calc'!A0\nc 2 CONFIG_X nonbool 3\nc 3 a, \"b\"\nc 71 variables\n"
    Path("f.cnf").write_text(f"{names}p cnf 71 1\n1 -3 0\n")
    options = "sample", "f.cnf", "-n", 900, "--seed", 4, "--assume", "3,-7"
    printed, *others = (run(*options, *out) for out in ([], ["--out=m.csv"], ["--out=m.npy"]))
    assert {each.exit_code for each in (printed, *others)} == {10}
    models = list(sample("f.cnf", 900, seed=4, assumptions=[3, -7]))
    lines = [line for line in printed.stdout.splitlines() if line[0] != "c"]
    assert lines == ["s SATISFIABLE", *(f"v {' '.join(map(str, each))} 0" for each in models)]
    assert {(model[0], model[2], model[6]) for model in models} == {(1, 3, -7)}
    header, *rows = csv.reader(Path("m.csv").read_text().splitlines())
    assert (header[:4], header[-1]) == (["'=cmd|' /C calc'!A0", "CONFIG_X", 'a, "b"', "4"], "71")
    assert np.array_equal(np.load("m.npy"), np.array(models) > 0)
    assert np.array_equal(np.array(rows, int), np.array(models) > 0)
    assert run("verify", "f.cnf", "-", input=printed.stdout).exit_code == 0


def test_exit_codes():
    assert (
        run("sample", "--all", "-q", input="p cnf 1 2\n1 0\n-1 0\n").stdout == "s UNSATISFIABLE\n"
    )
    assert run("sample", "--all", "--assume=-1", input="p cnf 1 1\n1 0\n").exit_code == 20
    for words in ([], ["-n", 1, "--all"], ["--all", "--out", "m.txt"], ["--all", "--assume", "x"]):
        assert run("sample", *words, input=WIDE).exit_code == 2


@pytest.mark.parametrize(
    "step",
    [
        "cli.options.read_formula",
        "problems.sat.sampling.sample.require_room",
        "problems.sat.sampling.writers.Csv._begin",
    ],
)
def test_a_signal_during_set_up_is_answered(monkeypatch, step):
    monkeypatch.setattr(f"satswarm.{step}", lambda *_: signal.raise_signal(signal.SIGTERM))
    Path("m.csv").write_text("older")
    done = run("sample", "-n", 5, "-q", "--out", "m.csv", input=WIDE)
    assert (done.exit_code, done.stdout, Path("m.csv").read_text()) == (0, "s UNKNOWN\n", "older")


def test_the_refusal_for_memory_speaks_of_no_population():
    with memory_share(1e6), pytest.raises(InputError, match="GB is available; the formula is too"):
        sample(Formula.from_clauses([[1]], 100_000), 1)


def test_a_closed_pipe_ends_it_quietly():
    Path("f.cnf").write_text(WIDE)
    sample(WIDE, 1000), run("sample", "f.cnf", "-n", 1)  # Compiles.
    with start("sample", "f.cnf", "--all", "-q", "--time-limit=inf") as process:
        assert [process.stdout.readline()[0] for _ in range(3)] == ["s", "v", "v"]
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 10)


def test_ctrl_c_keeps_a_whole_file():
    satswarm.write_dimacs(clauses := pigeonhole(20)[1:], "f.cnf")
    process = start("sample", "f.cnf", "--all", "--out", "m.npy")
    wait_until(lambda: any(draft.stat().st_size > 2000 for draft in Path().glob(".*.npy")))
    process.send_signal(signal.SIGINT)
    said = process.communicate()[0]
    assert (process.returncode, f"c {len(rows := np.load('m.npy'))} models" in said) == (10, True)
    assert satisfied(clauses, rows[-100:]).all()
