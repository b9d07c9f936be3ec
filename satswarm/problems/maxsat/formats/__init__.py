"""WCNF files, and the output of MaxSAT solvers."""
