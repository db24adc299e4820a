"""The thesis on bounds under dependence, a chapter or a part of one to a module."""
