"""The report's families of curves, drawn again from computation."""
