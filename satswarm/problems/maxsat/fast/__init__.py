"""The fast mode: the swarm says who moves toward whom, and engines make the moves."""
