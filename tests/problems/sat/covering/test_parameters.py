import itertools

import numpy as np
import pandas as pd
import pytest

import satswarm

TABLE = {"os": ["linux", "mac", "windows"], "python": [3.11, 3.12], "debug": [False, True]}


def value_tuples(cases, strength):
    return {each for case in cases for each in itertools.combinations(case.items(), strength)}


@pytest.mark.parametrize("strength", [1, 2, 3])
def test_every_allowed_combination_is_covered_and_no_forbidden_one(strength):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        table = {name: range(rng.integers(1, 5)) for name in "abcde"[: rng.integers(1, 6)]}
        forbidden = [
            {name: int(rng.choice(table[name])) for name in rng.choice(list(table), 3).tolist()}
            for _ in range(rng.integers(4))
        ]
        every = (dict(zip(table, row, strict=True)) for row in itertools.product(*table.values()))
        allowed = [x for x in every if not any(bad.items() <= x.items() for bad in forbidden)]
        cases, size = (
            satswarm.cover(table, strength, forbidden=forbidden),
            min(strength, len(table)),
        )
        possible = value_tuples(allowed, size)
        assert all(case in allowed for case in cases)
        assert value_tuples(cases, size) == possible
        assert (cases.possible, cases.status) == (len(possible), "sat" if allowed else "unsat")
        assert {tuple(each.items()) for each in cases.witness} <= possible
        assert all(sum(x.items() <= case.items() for x in cases.witness) <= 1 for case in allowed)
        found = satswarm.coverage(table, cases[1:], strength, forbidden=forbidden)
        lacking = possible - value_tuples(cases[1:], size)
        assert {tuple(each.items()) for each in found.missing_by_name()} == lacking


def test_an_orthogonal_array_is_found():
    cases = satswarm.cover({name: range(3) for name in "abcd"})
    assert (len(cases), cases.optimal) == (9, True)


def test_the_two_widest_parameters_bound_the_rows():
    cases = satswarm.cover({"a": range(9), "b": range(2)} | dict.fromkeys("cdefghijklmn", range(8)))
    assert cases.lower_bound >= 72


@pytest.mark.parametrize("case", satswarm.cover(TABLE), ids=str)
def test_the_cases_parametrize_a_test(case):
    assert all(case[name] in values for name, values in TABLE.items())


def test_without_a_seed_the_cases_are_the_same_each_time():
    table = {name: set("xyz") for name in "abcde"}
    assert list(satswarm.cover(table)) == list(satswarm.cover(table))


def test_values_may_be_unhashable_or_equal_across_types():
    table = {"flag": [0, False, 1], "shape": [[1, 2], {}, np.zeros(2)]}
    cases = satswarm.cover(table, forbidden=[{"flag": False, "shape": [1, 2]}])
    assert len(cases) == 8
    assert [x["flag"] for x in cases if isinstance(x["shape"], list)].count(0) == 1
    assert not any(x["flag"] is False and isinstance(x["shape"], list) for x in cases)


def test_a_forbidden_list_means_any_of_its_values():
    cases = satswarm.cover(TABLE, forbidden=[{"os": ["mac", "windows"], "debug": True}])
    assert {case["os"] for case in cases if case["debug"]} == {"linux"}


@pytest.mark.parametrize("form", [list, pd.DataFrame])
def test_existing_cases_stay_and_gain_new_parameters(form):
    kept = [{"os": "mac", "python": 3.12}, {"os": "linux", "python": 3.11}]
    cases = satswarm.cover(TABLE, existing=form(kept))
    assert (len(cases), cases.complete) == (6, True)
    assert all(old.items() < new.items() for old, new in zip(kept, cases, strict=False))


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ({}, {}, "no parameter"),
        ({"os": "linux"}, {}, "needs a list of values"),
        ({"os": []}, {}, "from 1 to 1000 values"),
        ({"n": itertools.count()}, {}, "from 1 to 1000 values"),
        ({"os": ["mac", "mac"]}, {}, "'mac' twice"),
        (TABLE, {"forbidden": [{"OS": "mac"}]}, "no parameter 'OS'"),
        (TABLE, {"forbidden": [{"os": "bsd"}]}, "'bsd' is not one of the values of 'os'"),
        (TABLE, {"forbidden": {"os": "mac"}}, "a list of dicts"),
        (TABLE, {"forbidden": [{}]}, "is empty"),
        (TABLE, {"existing": [{"os": "mac"}, {"debug": True}]}, "row 2 .* other parameters"),
        (TABLE, {"existing": [{"os": "mac"}], "forbidden": [{"os": "mac"}]}, "row 1 .* forbidden"),
        (TABLE, {"assumptions": [1]}, "takes no variables or assumptions"),
        ([[1, 2]], {"forbidden": []}, "goes with a table"),
    ],
)
def test_bad_tables_are_refused(table, options, cause):
    with pytest.raises(ValueError, match=cause):
        satswarm.cover(table, **options)
