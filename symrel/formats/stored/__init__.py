"""symrel's own JSON. `docs/json-format.md` specifies it, and what a version once meant never changes."""
