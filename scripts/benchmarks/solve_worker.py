"""Time `satswarm.solve` for `race.py`: a line of JSON in, and the seconds or `null` out.

It runs in whichever checkout is being measured, so it uses nothing else of this folder.
"""

import gc
import json
import sys

import satswarm


def main() -> None:
    for line in sys.stdin:
        file, options = json.loads(line)
        formula = satswarm.read_dimacs(file)
        gc.freeze()  # Otherwise a collection among the libraries' objects lands in some run.
        result = satswarm.solve(formula, threads=1, **options)
        print(json.dumps(result.seconds if result.status == "sat" else None), flush=True)


if __name__ == "__main__":
    main()
