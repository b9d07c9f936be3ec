"""The modes. Their names stand here, so that `--help` imports none of them."""

REFINERS = ("auto", "flow", "walk", "weighted", "ants", "lone-ants", "reweigh", "none")
# What each value of `Result.found_by` is called in a sentence.
FINDERS = {
    "swarm": "the swarm",
    "walk": "the walk",
    "refiner": "the refiner",
    "simplification": "simplification",
    "propagation": "unit propagation",
    "cadical": "CaDiCaL",
    "kissat": "Kissat",
}


def implies_complete(complete: bool, proof: object, assumptions: object, mode: str | None) -> bool:
    """A search for models could not tell that assumptions clash, so the default mode adds CDCL."""
    return complete or proof is not None or bool(assumptions and mode == "auto")
