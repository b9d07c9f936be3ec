"""PySAT's solvers: in this process, in a child that can be paused, and the time they are owed.

Only this package calls the private `pysolvers`, as PySAT's wrappers are slow to import and take
Ctrl-C over. What a child runs imports no NumPy, so that it starts in a moment.
"""
