"""Whether a stored batch is the one that is asked for, and where a batch goes by default."""

import contextlib
import hashlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from satswarm.errors import InputError
from satswarm.store import read_manifest

Manifest = dict[str, Any]

_HOME = Path("runs")


def default_folder(asked: Manifest, differences: Callable[[Manifest], list[str]]) -> Path:
    """Named after the settings. An earlier release had fewer, so its folder is found by content."""
    named = _HOME / f"batch-{hashlib.sha256(json.dumps(asked).encode()).hexdigest()[:8]}"
    for folder in [] if named.exists() else sorted(_HOME.glob("batch-" + "[0-9a-f]" * 8)):
        with contextlib.suppress(InputError, LookupError, TypeError):  # Damaged, or not a batch.
            stored = read_manifest(folder)
            if stored["instances"] == asked["instances"] and not differences(stored):
                return folder
    return named


def differences(asked: Manifest, defaults: list[dict[str, Any]], stored: Manifest) -> list[str]:
    """`defaults` holds each contender's: a parameter that a swarm has gained since was at that."""
    return [
        *_in_settings(stored["settings"], asked["settings"], defaults),
        *_in_instances(stored["instances"], asked["instances"]),
    ]


def _in_settings(
    old: dict[str, Any], new: dict[str, Any], defaults: list[dict[str, Any]]
) -> Iterator[str]:
    yield from _changes({**old, "contenders": None}, {**new, "contenders": None})
    for name in ("solver", "refine", "variant", "command"):
        before, now = ([each[name] for each in side["contenders"]] for side in (old, new))
        if before != now:
            yield f"{name} was {_joined(before)}, now {_joined(now)}"
            return
    for was, wanted, unsaid in zip(old["contenders"], new["contenders"], defaults, strict=True):
        yield from _changes(unsaid | was["params"], wanted["params"])


def _changes(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    for name in old | new:
        if old.get(name) != new.get(name):
            yield f"{name} was {old.get(name)}, now {new.get(name)}"


def _in_instances(*sides: list[dict[str, Any]]) -> Iterator[str]:
    """The way a path is spelt does not matter."""
    before, now = (
        [(f"{each['family']}/{Path(each['name']).name}", each["sha256"]) for each in side]
        for side in sides
    )
    if before != now:
        changed = sorted({name for name, _ in set(before) ^ set(now)})
        yield f"the instances differ: {', '.join(changed[:3]) or 'their order'}"


def _joined(values: list[Any]) -> str:
    words = (" ".join(value) if isinstance(value, list) else value or "-" for value in values)
    return ", ".join(words)
