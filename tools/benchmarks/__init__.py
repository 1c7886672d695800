"""The cases of tools/benchmark.py. Each is a function that yields its results as it has them."""
