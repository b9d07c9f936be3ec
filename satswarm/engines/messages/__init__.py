"""Message passing: belief propagation and survey propagation."""
