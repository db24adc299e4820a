"""The rules of proof and their arithmetic. Imports nothing from the search."""
