"""The thesis on comparing the reliabilities of non-repairable systems."""
