"""The search loop, its limits and results, and the checks on every answer."""
