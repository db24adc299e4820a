"""symrel's own JSON. `docs/formats.md` specifies it, and what a version once meant never changes."""
