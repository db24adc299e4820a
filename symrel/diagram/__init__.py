"""Building and folding decision diagrams. No sympy."""
