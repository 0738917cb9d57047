"""`mom validate`."""


def validate() -> None:
    """Check the solvers, and test the claims of Rhee (1967)."""
    raise NotImplementedError
