"""The search for a colouring, which `color` and `solve` share."""
