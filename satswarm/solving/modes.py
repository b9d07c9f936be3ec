"""Names for people, apart from the code behind them so that `--help` stays quick."""

REFINERS = ("auto", "flow", "walk", "weighted", "none")
# What each value of `Result.found_by` is called in a sentence.
FINDERS = {
    "swarm": "the swarm",
    "refiner": "the refiner",
    "simplification": "simplification",
    "propagation": "unit propagation",
    "cadical": "CaDiCaL",
}
