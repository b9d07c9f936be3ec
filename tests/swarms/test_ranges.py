import dataclasses
import re

import pytest
from helpers import ROOT

from satswarm import Parameters, SettingsError, parameter
from satswarm.swarms.ranges import Interval, tuning_ranges
from satswarm.swarms.registry import BUILT_IN, choose_small_swarm, choose_swarm, swarm_class


@dataclasses.dataclass(frozen=True)
class Own(Parameters):
    share: float = parameter(0.05, "", low=0, high=1)
    pull: float = parameter(2.0, "", low=0, high=1e6)
    floor: int = parameter(4, "", low=2)
    stated: float = parameter(9.0, "", tune=(1, 3))
    fixed: float = parameter(1.0, "", tune=())
    way: str = parameter("a", "", choices=("a", "b", "c"), tune=("b",))
    bare: float = -1.0
    zero: int = 0
    flag: bool = True
    label: str = "text"


def test_a_users_ranges_come_from_whatever_is_stated():
    assert tuning_ranges(Own()) == {
        "population": Interval(2, 60, log=True, whole=True),
        "share": Interval(0, 1, log=False, whole=False),
        "pull": Interval(0.25, 16, log=True, whole=False),
        "floor": Interval(2, 32, log=False, whole=True),
        "stated": Interval(1, 9, log=False, whole=False),
        "way": ("b", "a"),
        "bare": Interval(-8, -0.125, log=False, whole=False),
        "zero": Interval(-8, 8, log=False, whole=True),
        "flag": (False, True),
    }


def test_ends_in_the_wrong_order_are_refused():
    with pytest.raises(SettingsError, match="tune must be"):
        parameter(1.0, "", tune=(3, 1))


@pytest.mark.parametrize("refine", ["none", "reweigh"])
@pytest.mark.parametrize("solver", BUILT_IN)
def test_each_range_holds_the_default_and_only_allowed_values(solver, refine):
    params = choose_swarm(solver, refine=refine).params
    limits = {field.name: field.metadata for field in dataclasses.fields(params)}
    for name, values in tuning_ranges(params).items():
        if isinstance(values, Interval):
            assert limits[name]["low"] <= values.low <= getattr(params, name)
            assert limits[name]["high"] >= values.high >= getattr(params, name)
        else:
            assert values == limits[name]["choices"] or values == (False, True)


def test_small_defaults_only_lower_and_give_way_to_the_user():
    def population(solver, **given):
        return choose_small_swarm(solver, given, "auto", {"population": 10}).params.population

    assert [population("icala"), population("climb")] == [10, 1]
    assert [population("icala", population=12), population("icala", imperialists=15)] == [12, 30]


@pytest.mark.parametrize("solver", [name for name in BUILT_IN if name != "climb"])
def test_the_manual_lists_each_default_that_reweighing_changes(solver):
    page = (ROOT / "docs/algorithms.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\|[^|]*\| `(\w+)` \|[^|]*\| `?([^|`]*)`? \|[^|]*\|$", page, re.MULTILINE)
    plain = choose_swarm(solver).params
    for name, value in swarm_class(solver).reweigh_defaults.items():
        if value != getattr(plain, name, None):
            assert (name, value if isinstance(value, str) else f"{value:g}") in listed
