"""`satswarm.sample`: many distinct models of one formula."""
