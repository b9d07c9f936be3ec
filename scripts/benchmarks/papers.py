"""Every experiment of `reproduce.py`."""

from reproduce import EXPERIMENTS
from reproduction.trials import Lab

from benchmarks.bench import Bench, Tables


def measure(bench: Bench) -> Tables:
    lab = Lab(bench.data, 1, bench.plots)
    return ((name, experiment(lab)) for name, experiment in EXPERIMENTS.items())
