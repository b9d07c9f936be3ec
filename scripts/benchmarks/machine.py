"""What the figures were measured on."""

from publishing import table_of

from benchmarks.bench import Bench, Tables
from satswarm.experiments.environment import environment
from satswarm.support.jit import target


def measure(bench: Bench) -> Tables:
    found, cpu = environment(), target.cpu()
    vectors = ", with AVX-512" * ("+avx512f" in cpu.features)
    machine = f"{found['cores']} cores of {found['cpu']} ({cpu.name}{vectors}), {found['system']}"
    versions = ", ".join(" ".join(each) for each in found["versions"].items())
    yield "machine", table_of(["machine", "software"], [[machine, versions]], 2)
