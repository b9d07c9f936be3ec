"""Searches over clauses, which know no swarm. `search.py` is the way in."""
