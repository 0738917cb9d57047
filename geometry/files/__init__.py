"""Bodies from mesh and CAD files."""
