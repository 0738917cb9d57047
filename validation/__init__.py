"""Whether it is right: closed forms, modal theory, reference data and the claims of Rhee (1967)."""
