"""The result folder: saving, opening and resuming."""
