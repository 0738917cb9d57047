"""Bringing any triangulation to a size field, by splits, collapses and flips."""
