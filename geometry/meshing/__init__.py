"""Turning a layout into triangles and segments."""
