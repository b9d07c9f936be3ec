"""Local searches that keep one assignment."""
