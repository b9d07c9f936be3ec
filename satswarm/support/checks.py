"""Checks on the arguments that several entry points share."""

import math
import numbers
import secrets
from collections.abc import Collection

from satswarm.errors import SettingsError


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise SettingsError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def optional_whole_number(name: str, value: object, least: int) -> int | None:
    return None if value is None else whole_number(name, value, least)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise SettingsError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
    return value


def seconds_limit(value: object) -> float:
    """None means no limit."""
    if value is None:
        return math.inf
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) > 0:
        raise SettingsError(f"the time limit must be a number of seconds above 0, not {value!r}")
    return float(value)


def seed_or_draw(seed: object) -> int:
    return secrets.randbits(32) if seed is None else whole_number("seed", seed, 0)
