"""Basis functions: each a short list of (cell, local shape, coefficient)."""
