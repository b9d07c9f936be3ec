"""Each paper's experiments, with the figures that it published."""
