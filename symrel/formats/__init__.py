"""Files in and out."""

from symrel.formats.open_psa import read

__all__ = ["read"]
