"""Where random formulas are hardest."""


def threshold_ratio(k: int) -> float:
    """Clauses per variable where random k-SAT stops being satisfiable."""
    known = {1: 0.1, 2: 1.0, 3: 4.267, 4: 9.931, 5: 21.117, 6: 43.37, 7: 87.79}
    return known.get(k, 0.693 * 2.0 ** min(k, 40))
