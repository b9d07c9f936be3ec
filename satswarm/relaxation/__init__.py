"""UniSAT as a problem for swarms to search."""
