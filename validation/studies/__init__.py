"""Questions that the report leaves open, answered with numbers."""
