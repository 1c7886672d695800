"""Studies of many runs, and their comparison."""
