"""What shows a cost to be the least, or the hard clauses to have no model."""
