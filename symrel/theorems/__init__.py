"""Claims and conjectures: state one, and get it proved, checked, refuted or left undecided."""

from symrel.theorems.cases import above, at_least, at_most, below, equal, fails, holds
from symrel.theorems.cells import cell
from symrel.theorems.claims import ClaimError, claim, everything
from symrel.theorems.results import Result
from symrel.theorems.verifying import verify

__all__ = [
    "ClaimError",
    "Result",
    "above",
    "at_least",
    "at_most",
    "below",
    "cell",
    "claim",
    "equal",
    "everything",
    "fails",
    "holds",
    "verify",
]
