import itertools

import numpy as np
import pytest
from formula_helpers import van_der_waerden
from helpers import false_count, pigeonhole, prepared, shares_of

import satswarm
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.scramble import Renaming, scramble, shuffle
from satswarm.cnf.symmetry import Symmetries, orbits
from satswarm.engines.walks import symmetric as symmetric_walk


def ramsey(nodes, clique):
    """No clique of this size has edges of one colour only."""
    edges = {pair: n for n, pair in enumerate(itertools.combinations(range(nodes), 2), 1)}
    return [
        [sign * edges[pair] for pair in itertools.combinations(members, 2)]
        for members in itertools.combinations(range(nodes), clique)
        for sign in (1, -1)
    ]


def scrambled(clauses, seed=1):
    return list(scramble(satswarm.Formula.from_clauses(clauses), np.random.default_rng(seed)))


def drawn(clauses, draws):
    """The distinct symmetries found, each as the images of the variables."""
    symmetries, rng = Symmetries(prepared(clauses).packed, 0.5, 200), np.random.default_rng(1)
    found = (symmetries.draw(rng)[0] for _ in range(draws))
    codes = (images[0::2] for images in found if images is not None)
    return {tuple(((each // 2 + 1) * (1 - 2 * (each & 1))).tolist()) for each in codes}


def is_symmetry(images, clauses):
    mapped = {frozenset(images[abs(x) - 1] * np.sign(x) for x in clause) for clause in clauses}
    return mapped == set(map(frozenset, clauses))


def walked(clauses, work):
    assert "symmetric walk" in shares_of(clauses)
    walk = symmetric_walk.SymmetricWalk(ready := prepared(clauses), 1)
    walk.restart(np.ones((1, ready.packed.num_variables)))
    walk.run(work)
    assert walk.fewest == false_count(clauses, signed_literals(walk.best_values().view(bool)))
    return walk


@pytest.mark.parametrize(
    ("clauses", "order"),
    [(van_der_waerden(30, 3, 6), 2), (van_der_waerden(30, 4, 4), 4), (pigeonhole(2), 12)],
)
def test_every_symmetry_is_found_under_any_names(clauses, order):
    clauses = scrambled(clauses)
    found = drawn(clauses, 100)
    assert len(found) == order
    assert all(is_symmetry(images, clauses) for images in found)


def test_literals_that_only_look_alike_are_not_paired():
    # Refinement cannot tell a ring of six from two rings of three.
    rings = [[1, 2, 3, 4, 5, 6], [7, 8, 9], [10, 11, 12]]
    clauses = [[x, ring[at - 1]] for ring in rings for at, x in enumerate(ring)]
    found = drawn(clauses, 40)
    assert len(found) > 5
    assert all(is_symmetry(images, clauses) for images in found)


def test_orbits_follow_whole_cycles_and_refuse_a_literal_that_meets_its_negation():
    ring = np.roll(np.arange(14, dtype=np.int32), 2)
    assert orbits(ring).tolist() == [0, 1] * 7
    ring[:2] ^= 1
    assert orbits(ring) is None


@pytest.mark.parametrize("length", [39, 40])
def test_the_walk_finds_a_palindrome_in_a_scrambled_formula(length):
    rng = np.random.default_rng(length)
    renaming = Renaming.draw(length, rng)
    formula = renaming.apply(satswarm.Formula.from_clauses(van_der_waerden(length, 3, 7)))
    walk = walked(list(shuffle(formula, rng)[0]), 200_000_000)
    values = renaming.restore(walk.best_values().view(bool)).tolist()
    assert walk.fewest == 0
    assert values == values[::-1]


def test_the_walk_tries_many_symmetries_until_one_has_a_model():
    # The only model, but for its symmetries, is Paley's graph.
    assert walked(scrambled(ramsey(17, 4)), 3_000_000_000).fewest == 0


def test_the_walk_rests_when_no_symmetry_can_have_a_model():
    walk = walked(scrambled([*van_der_waerden(9, 3, 3), [1, 9], [-1, -9], [5]]), 10**9)
    assert walk.fewest > 0 == walk.flips


def test_a_formula_without_symmetry_is_left_to_the_other_engines():
    assert "symmetric walk" not in shares_of(van_der_waerden(40, 3, 7)[1:])


def test_a_formula_that_folds_to_nothing_is_solved():
    assert walked([[1, 2], [-1, -2]], 10**9).fewest == 0
