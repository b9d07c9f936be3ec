"""Large random formulas, near the threshold and with a hidden model."""

from publishing import table_of

from benchmarks.bench import PEERS, Bench, Tables, duration, headline
from benchmarks.race import OURS, against_peers, baseline_table
from benchmarks.sat_families import FRESH, scrambled

_LIMIT, _HEADLINE = 20, "uniform-100000-4.24"


def measure(bench: Bench) -> Tables:
    """Each peer gets the first formula of a kind only: it nearly always uses up its time."""
    rows, results = [], {}
    for family in (name for name in FRESH if not name.startswith("fresh")):
        files = scrambled(bench, family)
        results[family] = against_peers(bench, files, _LIMIT, 1, 0)
        theirs = against_peers(bench, files[:1], _LIMIT, 1, 1)
        kind, variables, ratio = family.split("-")
        ours, name = results[family][OURS], f"{kind} 3-SAT, {int(variables):,} variables"
        cells = (f"{each.solved} of {len(each.seconds)}" for each in map(theirs.get, PEERS))
        solved = f"{ours.solved} of {len(files)}"
        rows.append([f"{name}, ratio {ratio}", f"{solved}, {duration(ours.par2)}", *cells])
        if family == _HEADLINE:
            best = min(PEERS, key=lambda peer: theirs[peer].par2)
            has_one = theirs[best].par2 < _LIMIT
            rival = f"{best}, 1 of 1" if has_one else "each of the four, 0 of 1"
            yield headline(
                name, f"solved in {_LIMIT} s", solved, rival, ours.par2 < theirs[best].par2
            )
    yield "large", table_of(["formulas", OURS, *PEERS], rows)
    yield from baseline_table(results)
