"""The published methods, a package each, under their papers' own names."""
