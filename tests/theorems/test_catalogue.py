import re

import pytest

from symrel.theorems import catalogue


def test_every_listed_claim_is_encoded(reference_data):
    listing = reference_data.parent / "claims.md"
    if not listing.exists():
        pytest.skip("the list of claims is absent")
    ids = re.findall(r"^\| (\w+:\S+) \|", listing.read_text(encoding="utf-8"), re.MULTILINE)
    assert len(ids) == 100
    assert set(ids) - set(catalogue.every_claim()) == set()
