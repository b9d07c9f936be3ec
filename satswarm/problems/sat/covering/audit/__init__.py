"""Which tuples are possible, and how many of them a suite holds."""
