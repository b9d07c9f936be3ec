"""Batch runs, their stored results, statistics and reports."""
