"""The swarms. Each knows a box-bounded `Problem`, and nothing of SAT."""
