"""Integrals over cells and pairs of cells."""
