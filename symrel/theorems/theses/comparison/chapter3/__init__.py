"""Chapter 3: symmetric functions, and the comparison of k-out-of-n:F systems."""
