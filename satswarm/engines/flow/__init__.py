"""Gradient descent on the UniSAT cost."""
