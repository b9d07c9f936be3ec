"""Tools that know nothing of SAT: compiling, child processes, and text in and out."""
