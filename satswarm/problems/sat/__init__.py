"""SAT: the UniSAT cost, the three modes, and CaDiCaL for complete runs."""
