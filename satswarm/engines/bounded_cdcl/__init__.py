"""An incremental CDCL solver whose models must cost no more than a bound.

PySAT's solvers would need the bound encoded in clauses. Here it propagates as one linear
constraint. With no prices it is a plain solver, whose calls cost far less than PySAT's. It only
ever supplies models, which are checked: it proves nothing.
"""
