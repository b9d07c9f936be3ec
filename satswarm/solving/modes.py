"""The refiners' names, apart from the code that runs them so that `--help` stays quick."""

REFINERS = ("auto", "flow", "walk", "weighted", "none")
