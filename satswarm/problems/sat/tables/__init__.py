"""Tables with a model in each row: reading them, and checking them against a formula."""
