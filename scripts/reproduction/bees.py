"""The worked example of the tutorial on Karaboga's bee colony."""

from publishing import table_of

from reproduction.trials import Lab, costs
from satswarm.functions import get_function
from satswarm.support.tables import Table, number


def example(lab: Lab) -> Table:
    rastrigin = get_function("rastrigin", 2, box=(-5, 5))
    found = lab.minimize(rastrigin, 20, solver="abc", max_generations=1000)
    farthest = max(abs(result.x).max() for result in found)
    row = ["the origin, cost 0", len(found), number(costs(found).max()), number(farthest)]
    return table_of(["tutorial", "runs", "worst cost", "largest coordinate"], [row])
