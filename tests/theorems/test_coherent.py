import pytest

from tests.theorems.pinning import assert_listed, mutant, result

STATUSES = {
    "coherent:R3.2.2b": "refuted",
    "coherent:R3.2.2b/repaired": "checked",
    "coherent:T3.2.1": "checked",
}
MUTATIONS = [
    ("coherent:R3.2.2b/repaired", "smallest=2", "smallest=1"),
    ("coherent:T3.2.1", "R.diff(p_i)", "-R.diff(p_i)"),
]


def test_every_claim_is_pinned():
    assert_listed("coherent", STATUSES)


@pytest.mark.parametrize("id", STATUSES)
def test_status(id):
    assert result(id).status == STATUSES[id]


@pytest.mark.parametrize(("id", "old", "new"), MUTATIONS)
def test_a_mutant_is_refuted(id, old, new):
    assert mutant(id, old, new).status == "refuted"


def test_a_lone_component_has_importance_one():
    assert result("coherent:R3.2.2b").counterexample["system"].components == (1,)
