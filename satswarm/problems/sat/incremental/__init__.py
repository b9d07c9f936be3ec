"""`satswarm.Solver`: PySAT's incremental interface, with the engines behind it."""
