"""The ground, as a term of the Green function."""
