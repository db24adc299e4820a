"""The `symrel` command: arguments in, text out."""

from symrel.cli.command import main

__all__ = ["main"]
