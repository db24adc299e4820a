"""The routes that only large systems take, forced on small ones; and the large ones themselves."""

import csv
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import symrel as sr
from symrel.diagram import boolean
from symrel.systems import compiling, ordering
from tests.systems.oracle import Case, cases


@given(cases(monotone=False) | cases(labels=tuple(range(9))), st.integers(0, 4))
def test_every_order_and_the_export_give_the_same_function(case, choice):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiling, "candidate_orders", lambda *args: [ordering.candidate_orders(*args)[choice]])
        patch.setattr(boolean, "_WORTH_A_FILE", 0)
        case.check()
        if case.is_monotone():
            assert case.system.minimal_cuts() == case.cuts()


@pytest.mark.parametrize("seed", range(40))
def test_modules_among_shared_gates(seed):
    """Each gate draws on fresh components and on earlier gates, so some are modules and some are shared."""
    draw = random.Random(seed)
    parts, fresh = [], list(range(10))
    while fresh or len(parts) < 8:
        new = [fresh.pop() for _ in range(min(len(fresh), draw.randint(1, 2)))]
        inputs = [Case(sr.series(x), lambda state, x=x: x in state) for x in new]
        inputs += draw.sample(parts[-4:], min(len(parts), draw.randint(0 if new else 1, 2)))
        k, flip = draw.choice([1, len(inputs), len(inputs) // 2 + 1]), draw.random() < 0.2
        system = sr.k_out_of_n(k, [x.system for x in inputs])
        if k in (1, len(inputs)):
            system = (sr.parallel if k == 1 else sr.series)([x.system for x in inputs])

        def works(state, inputs=inputs, k=k, flip=flip):
            return (sum(x.works(state) for x in inputs) >= k) != flip

        parts.append(Case(~system if flip else system, works))
    case = parts[-1]
    case.check()
    diagram = case.system._diagram
    nodes = [node[1:] for node in diagram.nodes()]
    assert len(set(nodes)) == len(nodes)
    assert all(low != high for _, low, high in nodes)


def test_a_bad_written_order_is_overcome():
    """As written, this reads every a before any b, which takes 2^40 nodes."""
    a, b = ([(letter, i) for i in range(40)] for letter in "ab")
    system = sr.series(sr.parallel(a), sr.parallel([sr.series(x, y) for x, y in zip(a, b, strict=True)]))
    assert system.unreliability(sr.p) == ((1 - sr.p**2) ** 40).expand()


def test_an_inherently_large_diagram_is_refused():
    draw = random.Random(0)
    system = sr.parallel([sr.series(draw.sample(range(200), 4)) for _ in range(300)])
    with sr.limits(nodes=100_000), pytest.raises(sr.TooLargeError, match="nodes"):
        system.reliability(0.5)


def test_every_published_probability_of_the_aralia_trees(reference_data):
    with (reference_data / "aralia" / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["top_probability"]]
    assert len(rows) == 30
    for row in rows:
        system = sr.read(reference_data / "aralia" / f"{row['name']}.xml").system
        assert system.unreliability(q=0.01) == pytest.approx(float(row["top_probability"]), rel=1e-5, abs=0)
        if row["coherent"] == "true":
            assert system.minimal_cuts().count() == int(row["minimal_cuts"])
