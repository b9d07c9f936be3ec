"""PySAT's external propagators, which speak in the user's numbers."""

from collections.abc import Iterable
from typing import Any

from satswarm.errors import SettingsError
from satswarm.problems.sat.incremental.numbering import Numbering
from satswarm.problems.sat.incremental.oracle import Oracle


class PropagatorMethods:
    """The part of `Solver` that passes a `pysat.engines.Propagator` on to CaDiCaL."""

    _oracle: Oracle | None

    def connect_propagator(self, propagator: Any) -> None:
        """It takes the place of any other. CaDiCaL then answers alone."""
        if oracle := self._oracle:
            oracle.keep_witness()
            oracle.cadical.connect(_Renumbered(propagator, oracle.numbering))

    def disconnect_propagator(self) -> None:
        if oracle := self._oracle:
            oracle.keep_witness()
            oracle.cadical.connect(None)

    def enable_propagator(self) -> None:
        self._on_propagator("enable")

    def disable_propagator(self) -> None:
        """It then only checks models."""
        self._on_propagator("disable")

    def propagator_active(self) -> bool | None:
        return self._on_propagator("is_active")

    def observe(self, var: int) -> None:
        """The propagator hears of this variable, and may name it."""
        self._on_propagator("observe", var)

    def ignore(self, var: int) -> None:
        self._on_propagator("ignore", var)

    def reset_observed(self) -> None:
        self._on_propagator("ignore_all")

    def is_decision(self, lit: int) -> bool | None:
        return self._on_propagator("is_decision", lit)

    def _on_propagator(self, action: str, *literal: int) -> bool | None:
        if not (oracle := self._oracle):
            return None
        if not oracle.cadical.has_propagator:
            raise SettingsError("there is no propagator; call connect_propagator first")
        oracle.keep_witness()
        answer: bool | None = oracle.cadical.on_propagator(
            action, *oracle.numbering.inward(literal)
        )
        return answer


class _Renumbered:
    """What CaDiCaL calls. Anything that holds no literal goes straight to the propagator."""

    def __init__(self, propagator: Any, numbering: Numbering) -> None:
        self._propagator, self._numbering = propagator, numbering

    def __getattr__(self, name: str) -> Any:
        return getattr(self._propagator, name)

    def on_assignment(self, literal: int, fixed: bool = False) -> None:
        self._propagator.on_assignment(*self._numbering.outward([literal]), fixed)

    def check_model(self, model: list[int]) -> Any:
        return self._propagator.check_model(sorted(self._numbering.outward(model), key=abs))

    def decide(self) -> Any:
        return self._inward(self._propagator.decide())

    def propagate(self) -> Any:
        return self._inward(self._propagator.propagate())

    def provide_reason(self, literal: int) -> Any:
        return self._inward(self._propagator.provide_reason(*self._numbering.outward([literal])))

    def add_clause(self) -> Any:
        return self._inward(self._propagator.add_clause())

    def _inward(self, given: Any) -> Any:
        """Nothing, a literal, a clause or a list of clauses."""
        if not given:
            return given
        if not isinstance(given, Iterable):
            return self._numbering.inward([given])[0]
        items = list(given)
        if items and isinstance(items[0], Iterable):
            return list(map(self._numbering.inward, items))
        return self._numbering.inward(items)
