"""Graph colouring: reading graphs, colouring them through SAT, and drawing the result."""
