"""From a complete suite to a smaller one, and a bound on how small one can be."""
