"""The case: typed objects, and the files that they are read from."""
