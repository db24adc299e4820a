"""The claims of the theses: a module or a package for each. `catalogue` finds them."""
