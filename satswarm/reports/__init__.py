"""From a stored batch to tables, rankings, charts and a page."""
