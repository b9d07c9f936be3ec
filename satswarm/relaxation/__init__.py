"""UniSAT as a search problem, the refiners, and their compiled kernels."""
