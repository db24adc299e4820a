"""Finding the claims of the theses, by id or by prefix."""

import pkgutil
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from symrel.display.labels import natural_key
from symrel.errors import InputError, brief
from symrel.theorems.claims import Claim

THESES = ("coherent", "signatures", "comparison", "windows", "dependence")
REPAIRED = "/repaired"


@cache
def claims_of(thesis: str) -> dict[str, Claim]:
    """One thesis's claims: by module name, then as they are defined, each repair after its original."""
    found: dict[str, Claim] = {}
    for claim in _defined_in(f"symrel.theorems.theses.{thesis}"):
        if found.setdefault(claim.id, claim) is not claim or not claim.id.startswith(f"{thesis}:"):
            raise RuntimeError(f"the id {claim.id} is taken, or does not belong to {thesis}")
    places = {id: place for place, id in enumerate(found)}
    order = sorted(found, key=lambda id: (places[id.removesuffix(REPAIRED)], id))
    return {id: found[id] for id in order}


def every_claim() -> dict[str, Claim]:
    """All the claims, by id."""
    return {id: claim for thesis in THESES for id, claim in claims_of(thesis).items()}


def select(name: str) -> list[Claim]:
    """The claim with this id, or else all those whose ids start with it."""
    thesis = name.partition(":")[0]
    claims = claims_of(thesis) if thesis in THESES else every_claim()
    found = (
        [claims[name]] if name in claims else [claims[id] for id in claims if name and id.startswith(name)]
    )
    if not found:
        raise InputError(f"unknown claim {brief(name)}; the nearest ids are {', '.join(_nearest(name))}")
    return found


def _nearest(name: str) -> list[str]:
    ids = {id.lower(): id for id in every_claim()}
    name = name.lower()[:100]
    near = [id for id in ids if name and name in id][:3] or get_close_matches(name, ids, n=3, cutoff=0)
    return [ids[id] for id in near]


def _defined_in(name: str) -> Iterator[Claim]:
    if find_spec(name) is None:
        return
    module = import_module(name)
    yield from (value for value in vars(module).values() if isinstance(value, Claim))
    for part in sorted(
        (m.name for m in pkgutil.iter_modules(getattr(module, "__path__", []))), key=natural_key
    ):
        yield from _defined_in(f"{name}.{part}")
