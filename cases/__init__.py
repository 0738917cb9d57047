"""The case files that `mom example` hands out."""
