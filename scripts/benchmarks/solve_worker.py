"""Time `satswarm.solve` for `race.py`: a line of JSON in, and the seconds or `null` out.

It runs in whichever checkout is being measured, so it uses nothing else of this folder.
"""

import contextlib
import gc
import importlib
import json
import sys
from unittest import mock

import satswarm


def main() -> None:
    for line in sys.stdin:
        file, options, without = json.loads(line)
        formula = satswarm.read_dimacs(file)
        with contextlib.ExitStack() as stack:
            if without:
                shares = importlib.import_module("satswarm.engines.shares")
                kept = [row for row in shares.TABLE if row.engine not in without]
                stack.enter_context(mock.patch.object(shares, "TABLE", kept))
            if "learning" in without:
                stack.enter_context(mock.patch("satswarm.engines.learning.LEARNED_SHARE", 0))
            gc.freeze()  # Otherwise a collection among the libraries' objects lands in some run.
            result = satswarm.solve(formula, threads=1, **options)
        print(json.dumps(result.seconds if result.status == "sat" else None), flush=True)


if __name__ == "__main__":
    main()
