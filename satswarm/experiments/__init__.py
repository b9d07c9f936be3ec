"""Run batches, on this machine or on a cluster."""
