"""Playing a run, and reading it."""
