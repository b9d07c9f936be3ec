"""Simulated annealing, whose sweeps MaxSAT uses too."""
