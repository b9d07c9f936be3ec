"""`satswarm.cover` and `satswarm.coverage`: test suites that hold every possible tuple.

A *tuple* is one, two or three literals on different variables, and is *possible* if some model has
them all. `audit` finds out which are, and counts those of a suite. `search` makes a suite smaller.
Neither imports the other.
"""
