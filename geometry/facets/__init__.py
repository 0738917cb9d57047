"""Geometry on triangles as they come: searching, mending and finding features."""
