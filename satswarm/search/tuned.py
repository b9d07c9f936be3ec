"""Tuned parameters: what `tune` finds, its file, and how a run takes its swarm's from it."""

import dataclasses
import json
import os
import warnings
from collections.abc import Mapping
from typing import Any

from satswarm.errors import InputError, InputWarning, SettingsError
from satswarm.support import textfile
from satswarm.support.outfile import replacing
from satswarm.swarms.registry import SolverLike, full_name, mode_of

_FORMAT_VERSION = 1


@dataclasses.dataclass(frozen=True)
class Tuning:
    """Give it as `params` to `solve`, `maxsat`, `color` or `batch`.

    `solvers` maps each swarm's name to its best `params`, the `trial` that had them, its `loss`
    and the `default_loss`. `tuning | {"population": 5}` overrides a tuned value.
    """

    refine: str
    solvers: dict[str, dict[str, Any]]
    settings: dict[str, Any] = dataclasses.field(repr=False)
    instances: list[dict[str, Any]] = dataclasses.field(repr=False)
    overrides: Mapping[str, Any] = dataclasses.field(default_factory=dict, repr=False)

    def __or__(self, overrides: Mapping[str, Any]) -> "Tuning":
        return dataclasses.replace(self, overrides={**self.overrides, **overrides})

    @property
    def digests(self) -> tuple[str, ...]:
        """The SHA-256 of each training file."""
        return tuple(instance["sha256"] for instance in self.instances)

    def params_for(self, solver: SolverLike, refine: str) -> dict[str, Any]:
        if mode_of(solver, refine) not in (self.refine, None):
            raise SettingsError(
                f"the parameters were tuned under --refine {self.refine}, not {refine}; "
                "use that mode, or tune for this one"
            )
        wanted = full_name(solver)
        for name, best in self.solvers.items():
            if full_name(name) == wanted:
                return dict(best["params"])
        raise SettingsError(
            f"the parameters were tuned for {', '.join(self.solvers)}, "
            f"not for {solver if isinstance(solver, str) else wanted}"
        )

    def warn_unless_for(self, problem: str) -> None:
        """A problem's moves differ, and so do the parameters that suit them."""
        if (own := self.settings.get("problem", problem)) != problem:
            message = f"the parameters were tuned for {own}, and may not suit {problem}"
            warnings.warn(message, InputWarning, stacklevel=4)

    def save(self, path: str | os.PathLike[str]) -> None:
        content = {"format_version": _FORMAT_VERSION, **vars(self)}
        del content["overrides"]
        with replacing(path) as draft:
            draft.write_text(json.dumps(content, indent=1, default=repr) + "\n")


ParamsLike = Mapping[str, Any] | Tuning | str | os.PathLike[str] | None


def read_tuning(path: str | os.PathLike[str]) -> Tuning:
    """Read the file that `tune` wrote."""
    name = os.fspath(path)
    text = textfile.read_text(path, name)
    try:
        content = json.loads(text)
        if (found := content["format_version"]) > _FORMAT_VERSION and "solvers" in content:
            raise InputError(f"{name}: format {found} is from a newer satswarm; upgrade to read it")
        tuning = Tuning(*(content[key] for key in ("refine", "solvers", "settings", "instances")))
        texts = all(isinstance(each, str) for each in (tuning.refine, *tuning.digests))
        texts = texts and isinstance(tuning.settings, dict)
        if texts and {type(best["params"]) for best in tuning.solvers.values()} == {dict}:
            return tuning
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{name}: line {error.lineno}: not JSON ({error.msg})") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    raise InputError(f"{name}: this is not a file of parameters from `satswarm tune`")


def split_params(params: ParamsLike) -> tuple[Tuning | None, Mapping[str, Any]]:
    """The tuning, if there is one, and the values that were set directly."""
    if isinstance(params, str | os.PathLike):
        params = read_tuning(params)
    return (params, params.overrides) if isinstance(params, Tuning) else (None, params or {})


def swarm_params(
    params: ParamsLike, solver: SolverLike, refine: str, problem: str
) -> Mapping[str, Any]:
    """What `params` says of one swarm in one mode."""
    tuning, given = split_params(params)
    if tuning:
        tuning.warn_unless_for(problem)
    return {**tuning.params_for(solver, refine), **given} if tuning else given
