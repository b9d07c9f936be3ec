"""Each benchmark yields named tables."""
