"""Results: labelled arrays, and the files that keep them."""
