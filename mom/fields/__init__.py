"""Fields and currents, from the coefficients."""
