"""Chapter 2: stochastic orders, and the reliability of the two kinds of system."""
