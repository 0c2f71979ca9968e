"""Questions that take a few solves and a comparison."""
