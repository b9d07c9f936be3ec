"""Formulas: reading, writing, generating and simplifying them."""
