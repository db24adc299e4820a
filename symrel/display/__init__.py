"""Results that render themselves: in a terminal, in Jupyter and as LaTeX."""
