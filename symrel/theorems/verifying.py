"""`verify`: the one door for claims."""

from symrel.theorems.catalogue import select
from symrel.theorems.claims import Claim
from symrel.theorems.examining import examine
from symrel.theorems.results import Result


def verify(what: str | Claim, *, depth: int = 0) -> Result:
    """The result of one claim, given by its id or as `claim` made it."""
    (claim,) = select(what) if isinstance(what, str) else [what]
    return examine(claim, depth)
