import symrel as sr
from tests.theorems.pinning import pinned, result

STATUSES = {
    "signatures:D16": "refuted",
    "signatures:D16/repaired": "checked",
    "signatures:3.1": "checked",
    "signatures:3.3": "checked",
    "signatures:3.4": "checked",
    "signatures:E11": "proved",
    "signatures:R17": "proved",
    "signatures:E12": "proved",
    "signatures:mixture": "checked",
}
MUTATIONS = [
    ("signatures:D16/repaired", "barlow_proschan", "structural"),
    ("signatures:3.1", "m[i]", "m[i - 1]"),
    ("signatures:3.3", "a[n - i + 1] - a[n - i]", "a[i] - a[i - 1]"),
    ("signatures:3.3", "at_most(*a,", "at_most(*a[::-1],"),
    ("signatures:3.4", "range(n - i + 1, n + 1)", "range(n - i + 2, n + 1)"),
    ("signatures:E11", '("1/3", "2/3", 0)', '("2/3", "1/3", 0)'),
    ("signatures:R17", 'kind="F"', 'kind="G"'),
    ("signatures:R17", "(0, 2 * third, third)", "(0, third, 2 * third)"),
    ("signatures:E12", "(0, 3, 3, 1)", "(0, 3, 4, 1)"),
    ("signatures:mixture", "b[:i]", "b[: i - 1]"),
    ("signatures:mixture", "(n - j) * rate", "(n + j) * rate"),
    ("signatures:mixture", "(n - i + 1) * rate", "(n - i) * rate"),
]

test_every_claim_is_pinned, test_status, test_a_mutant_is_refuted = pinned("signatures", STATUSES, MUTATIONS)


def test_the_definition_in_words_fails_for_two_in_series():
    assert result("signatures:D16").counterexample == {"system": sr.series(n=2), "i": 1}
