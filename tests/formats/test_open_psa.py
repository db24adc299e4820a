import math
from fractions import Fraction

import mpmath
import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel as sr
from tests.formats.samples import SYSTEMS
from tests.systems.oracle import any_cases, probabilities, subsets

TIME = "<system-mission-time/>"


def x(tag, *parts):
    inside = "".join(p if isinstance(p, str) else f'<float value="{p}"/>' for p in parts)
    return f"<{tag}>{inside}</{tag.split()[0]}>"


def ref(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


def define(kind, name, *parts):
    return x(f'define-{kind} name="{name}"', *parts) + "\n"


def event(name, value=0.1):
    return define("basic-event", name, value)


def tree(*definitions):
    return (
        "<opsa-mef>\n<define-fault-tree name='FT'>\n"
        + "".join(definitions)
        + "</define-fault-tree></opsa-mef>"
    )


def one_event(expression, *others):
    return tree(define("gate", "top", ref("e")), event("e", expression), *others)


MEANINGS = {
    "and": all,
    "or": any,
    "nand": lambda v: not all(v),
    "nor": lambda v: not any(v),
    "xor": lambda v: sum(v) % 2,
    "iff": lambda v: v[0] if len(v) == 1 else v[0] == MEANINGS["iff"](v[1:]),
    "not": lambda v: not v[0],
    "imply": lambda v: not v[0] or v[1],
}


@st.composite
def formulas(draw, depth=3):
    """A formula's XML, and whether it is true when a set of events have occurred."""
    tag = draw(st.sampled_from(["event"] if not depth else [*MEANINGS, "atleast", "cardinality", "event"]))
    if tag == "event":
        name = draw(st.sampled_from([*"abcdabcd", "on", "off"]))
        return ref(name), lambda occurred: name in occurred or name == "on"
    count = {"not": 1, "imply": 2}.get(tag) or draw(st.integers(1, 4))
    parts = [draw(formulas(depth - 1)) for _ in range(count)]
    low = draw(st.integers(0, count))
    high = draw(st.integers(low, count)) if tag == "cardinality" else count
    meaning = MEANINGS.get(tag, lambda v: low <= sum(v) <= high)
    bounds = {"atleast": f' min="{low}"', "cardinality": f' min="{low}" max="{high}"'}.get(tag, "")
    return x(tag + bounds, *(p[0] for p in parts)), lambda s: bool(meaning([p[1](s) for p in parts]))


@given(formulas())
def test_formulas_and_failing_sets_follow_the_truth_table(read, formula):
    text, occurs = formula
    houses = define("house-event", "on", '<constant value="true"/>'), define("house-event", "off")
    system = read("f.xml", tree(define("gate", "top", text), *houses, *map(event, "abcd"))).system
    states = subsets(system.components)
    for failed in states:
        assert system.works(set(system.components) - failed) != occurs(failed)
    failing = [s for s in states if occurs(s)]
    assert set(system.minimal_failing_sets()) == {s for s in failing if not any(t < s for t in failing)}


def test_scopes(read):
    def component(name, q):
        body = define("gate", "g", x("or", ref("e", "shared"))) + event("e", '<parameter name="q"/>')
        return x(f'define-component name="{name}" role="private"', body, define("parameter", "q", q))

    text = tree(
        define("gate", "top", x("and", ref("A.g", "FT.B.g"))),
        component("A", 0.1),
        component("B", 0.2),
        event("shared", 0.5),
    )
    model = read("scopes.xml", text)
    assert {k: str(1 - p) for k, p in model.probabilities.items()} == {
        "FT.A.e": "1/10",
        "FT.B.e": "1/5",
        "shared": "1/2",
    }
    assert model.system == sr.series("shared", sr.parallel("FT.A.e", "FT.B.e"))
    assert read("scopes.xml", text, top="FT.B.g").system == sr.series("FT.B.e", "shared")
    with pytest.raises(sr.InputError, match=r"private 'FT\.A\.g' needs its path"):
        read("scopes.xml", text.replace('"A.g"', '"g"'))


def test_a_model_in_several_files(saved):
    gates = saved("gates.xml", tree(define("gate", "top", x("and", ref("a", "b")))))
    data = saved(
        "data.xml", x("opsa-mef", x("model-data", event("a", 0.1), event("b", "<float value='2E-1'/>")))
    )
    model = sr.read(gates, data)
    assert model.system.unreliability(model.probabilities) == Fraction(1, 50)
    assert sr.read(gates).system == model.system
    assert not sr.read(gates).probabilities
    with pytest.raises(sr.InputError, match="already defined at line"):
        sr.read(gates, data, data)


EXPRESSIONS = [
    x("div", x("sub", x("add", 1, 2), 0.5, x("neg", 0.25)), 2, x("mul", 3, "<pi/>")),
    x(
        "mean",
        x("abs", -0.1),
        x("min", 0.4, 0.2),
        x("max", 0.1, 0.3),
        x("sqrt", 0.5),
        x("pow", 0.3, 1.2345678),
    ),
    x("div", x("add", 2, x("sin", 1), x("cos", 1)), x("add", 10, x("tan", 0.5))),
    x("div", x("add", 5, x("asin", 0.5), x("acos", 0.25), x("atan", 1)), 100),
    x("mul", x("sinh", 0.5), x("cosh", 1), x("tanh", 1), x("log", 2), x("log10", 5), x("exp", -1)),
    x("div", x("add", x("mod", 17, 5), x("ceil", 1.5), x("floor", -1.5), x("mod", -7, 4)), -10),
    x("ite", x("and", x("lt", 1, 2), x("not", x("geq", 1, 2)), x("df", 1, 2)), 0.25, 0.75),
    x("switch", x("case", x("eq", 1, 2), 0.1), x("case", x("or", x("gt", 1, 2), x("leq", 2, 2)), 0.2), 0.3),
    x("exponential", 1e-5, TIME),
    x("GLM", 0.01, 1e-4, 1e-3, TIME),
    x("Weibull", 20000, 1.5, 0, TIME),
    x("Weibull", 12345.678, 1.2345678, 100, TIME),
    x("Weibull", 20000, 2, 9000, TIME),
    x("periodic-test", 1e-4, 720, 360, TIME),
    x("periodic-test", 1e-4, 876, 0, TIME),
    x("periodic-test", 1e-4, 720, 9000, TIME),
    x("periodic-test", 1e-3, 0.01, 720, 100, TIME),
    x("periodic-test", 1e-3, 1e-3, 720, 100, TIME),
    x("periodic-test", 1e-3, 2e-3, 0.01, 720, 360, 0.01, 20, '<bool value="true"/>', 0.9, 0.02, TIME),
    x("periodic-test", 1e-3, 2e-3, 0.01, 720, 110, 0.01, 20, '<bool value="true"/>', 0.9, 0.02, TIME),
    x("periodic-test", 1e-3, 2e-3, 0.01, 720, 110, 0.01, 20, '<bool value="false"/>', 0.9, 0.02, TIME),
    x("uniform-deviate", 0.1, 0.2),
    x("normal-deviate", 0.1, 0.001),
    x("lognormal-deviate", 0.001, 3, 0.95),
    x("lognormal-deviate", -7, 0.5),
    x("gamma-deviate", 2, 0.001),
    x("beta-deviate", 2, 300),
]


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=lambda text: text[1:20])
def test_expressions_agree_with_scram(saved, scram, expression):
    path = saved("expression.xml", one_event(expression))
    assert sr.read(path).unreliability() == scram(path)


def test_the_mean_of_the_specifications_histogram(read):
    bins = [
        x("bin", *pair) for pair in ((170, 0.7e-4), (200, 1.1e-4), (210, 1.3e-4), (230, 1e-4), (280, 0.5e-4))
    ]
    assert 1 - read("h.xml", one_event(x("histogram", 100, *bins))).probabilities["e"] == Fraction(
        140, 1_800_000
    )


def test_laws_and_the_mission_time(read):
    text = one_event(
        x("exponential", '<parameter name="l"/>', TIME), define("parameter", "l", x("mul", 2, 1e-5))
    )
    model = read("law.xml", text)
    assert model.laws["e"] == sr.Exponential("2e-5")
    assert (model.mission_time, model.probabilities["e"]) == (8760, sympy.exp(-sympy.Rational("0.1752")))
    assert read("law.xml", text, mission_time=1e-20).unreliability() == pytest.approx(2e-25, rel=1e-15, abs=0)
    assert read("law.xml", one_event(x("Weibull", 10, 2, 0, TIME))).laws["e"] == sr.Weibull(2, "0.1")
    shifted = read("law.xml", one_event(x("Weibull", 10, 1.5, 5, TIME))).laws["e"]
    assert (shifted.survival(4.0), shifted.survival(25.0)) == pytest.approx((1, math.exp(-(2**1.5))))
    for no_law in (
        x("exponential", 1e-5, 100),
        x("GLM", 0, 1e-5, 0.1, TIME),
        x("exponential", x("div", 1, TIME), TIME),
    ):
        assert not read("law.xml", one_event(no_law)).laws


def group(model, factors, members="abc"):
    listed = x("members", *(f'<basic-event name="{name}"/>' for name in members))
    levels = x("factors", *(x(f'factor level="{level}"', value) for level, value in factors.items()))
    return x(f'define-CCF-group name="G" model="{model}"', listed, x("distribution", 0.1), levels)


@pytest.mark.parametrize(
    ("model", "factors"),
    [
        ("beta-factor", {4: 0.2}),
        ("MGL", {2: 0.2, 3: 0.3, 4: 0.4}),
        ("MGL", {2: 0.2, 3: 0.3}),
        ("alpha-factor", {1: 0.7, 2: 0.15, 3: 0.1, 4: 0.05}),
        ("phi-factor", {1: 0.7, 2: 0.15, 3: 0.1, 4: 0.05}),
    ],
)
def test_common_causes_agree_with_scram(saved, scram, model, factors):
    path = saved(
        "ccf.xml",
        tree(define("gate", "top", x('atleast min="3"', ref(*"abcd"))), group(model, factors, "abcd")),
    )
    assert sr.read(path).unreliability() == scram(path)


def test_a_beta_factor_is_exact(read):
    model = read(
        "ccf.xml", tree(define("gate", "top", x("and", ref(*"ab"))), group("beta-factor", {2: 0.2}, "ab"))
    )
    assert model.system == sr.series("[a b]", sr.parallel("[a]", "[b]"))
    assert model.system.reliability(model.probabilities) == Fraction(98, 100) * (1 - Fraction(8, 100) ** 2)


def test_chains_of_ten_thousand_gates_and_parameters(read):
    n = 10_000
    gates = [define("gate", f"g{i}", x("or", ref(f"g{i + 1}", "e"))) for i in range(n)]
    parameters = [define("parameter", f"p{i}", f'<parameter name="p{i + 1}"/>') for i in range(n)]
    last = (
        define("gate", f"g{n}", ref("e")),
        define("parameter", f"p{n}", 0.25),
        event("e", '<parameter name="p0"/>'),
    )
    assert read("chain.xml", tree(*gates, *parameters, *last)).unreliability() == 0.25


def test_values_too_long_to_keep_exact_are_rounded(read):
    def chain(step):
        steps = [define("parameter", f"p{i + 1}", step(f'<parameter name="p{i}"/>')) for i in range(60)]
        text = one_event('<parameter name="p60"/>', define("parameter", "p0", 0.3), *steps)
        return read("long.xml", text).unreliability()

    with mpmath.workdps(60):
        logistic = mpmath.mpf("0.3")
        for _ in range(60):
            logistic = 4 * logistic * (1 - logistic)
    assert chain(lambda p: x("mul", 4, p, x("sub", 1, p))) == pytest.approx(float(logistic))
    assert chain(lambda p: x("cos", p)) == pytest.approx(0.7390851332)


TOP = define("gate", "top", x("or", ref("a", "b")))
AB = event("a") + event("b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tree(TOP, event("a")), r"line 3, <event 'b'>: 'b' is not defined"),
        (tree(define("gate", "top", '<gate name="g"/>')), r"line 3, <gate 'g'>: 'g' is not defined"),
        (tree(TOP, AB, event("a")), r"line 6, <define-basic-event 'a'>: duplicate name.* line 4"),
        (
            tree(TOP, event("a"), define("gate", "b", x("not", x("not", ref("top"))))),
            "line 3, .*top -> b -> top",
        ),
        (one_event(0.1, define("parameter", "p", '<parameter name="p"/>')), "line 5, .*cycle: p -> p"),
        (tree(TOP, event("a"), event("b", 1.5)), r"line 5, <define-basic-event 'b'>: .*\[0, 1\], not 1.5"),
        (tree(TOP, AB)[:-30], "line 6, .*truncated"),
        (tree(TOP, AB, define("gate", "other", ref("a"))), "2 top gates: 'top', 'other'"),
        (tree(define("gate", "top", '<gate name="a"/>'), AB), "defined as a basic-event, not as a gate"),
        (tree(define("gate", "top", x('atleast min="3"', ref("a", "b"))), AB), "3 of only 2"),
        (tree(define("gate", "top", x("pand", ref("a", "b"))), AB), "<pand>"),
        (tree(define("gate", "top", x("not", ref("a", "b"))), AB), "'not' takes 1"),
        (x("opsa-mef", define("event-tree", "E")), "<define-event-tree 'E'>: event trees are not supported"),
        (tree(TOP, AB, define("substitution", "S")), "substitutions are not supported"),
        (x("opsa-mef", '<include file="other.xml"/>'), "cannot include"),
        (one_event('<extern-function name="f"/>'), "external functions"),
        (one_event('<test-functional-event name="f"/>'), "event trees"),
        (one_event('<float value="__import__(1)"/>'), "must be a number"),
        (one_event('<float value="1e99999"/>'), "digits"),
        (one_event('<system-mission-time unit="years"/>'), "not converted"),
        (one_event(x("div", 1, 0)), "division by zero"),
        (one_event(x("sqrt", -1)), "not a real number"),
        (one_event(x("pow", 10, 1e300)), "1e308"),
        (one_event(x("exp", x("exp", x("exp", 100)))), "1e308"),
        (
            one_event(x("exponential", -1, TIME)),
            "<exponential> in <define-basic-event 'e'>: the failure rate",
        ),
        (one_event(x("exponential", 1)), "expected 2 arguments"),
        (tree(TOP, group("MGL", {3: 0.1})), "no factor for level 2"),
        (tree(TOP, group("gamma", {3: 0.1})), "unknown model"),
        ('<!DOCTYPE a [<!ENTITY e "x">]>' + tree(TOP, AB), "line 1, <!DOCTYPE>: entity"),
        ('<!DOCTYPE a SYSTEM "other.dtd">' + tree(TOP, AB), "external entities"),
        ("<html/>", "starts with <opsa-mef>"),
    ],
    ids=lambda value: "" if value.startswith("<") else value,
)
def test_errors_name_their_place(read, text, message):
    with pytest.raises(sr.InputError, match=rf"bad\.xml.*{message}"):
        read("bad.xml", text)


def test_limits(read):
    with pytest.raises(sr.TooLargeError, match="nested more than 200"):
        read("deep.xml", tree(define("gate", "top", "<not>" * 10_000 + ref("a") + "</not>" * 10_000)))
    assert read("deep.xml", one_event("<abs>" * 195 + x("abs", 0.5) + "</abs>" * 195)).unreliability() == 0.5
    with pytest.raises(sr.TooLargeError, match="causes"):
        read("ccf.xml", tree(TOP, group("MGL", dict.fromkeys(range(2, 41), 0.1), ["a", "b", *range(38)])))


@given(any_cases, st.data())
def test_scram_and_the_reader_agree_with_brute_force_on_what_is_written(saved, scram, case, data):
    p = probabilities(data, case, lowest=1)
    path = saved("written.xml")
    sr.write(sr.Model(case.system, p), path)
    model = sr.read(path)
    assert model.system == case.system
    assert model.system.reliability(model.probabilities) == case.reliability(p)
    assert float(1 - case.reliability(p)) == scram(path)


@pytest.mark.parametrize("system", [*SYSTEMS, SYSTEMS[-2].dual(), SYSTEMS[4].dual()], ids=repr)
def test_every_kind_of_gate_is_written(saved, scram, system):
    p = [Fraction(i + 1, i + 3) for i in range(len(system.components))]
    sr.write(sr.Model(system, p), path := saved("kinds.xml"))
    assert float(system.unreliability(p)) == scram(path)
    assert sr.read(path).system == system


@pytest.mark.parametrize("time", [100, 8760])
def test_laws_and_odd_labels_are_written(saved, scram, time):
    labels = ["é", 'a <"b">  & c', "top", "TOP", "a-", 1, "c1", "日本"]
    system = sr.k_out_of_n(6, labels) & sr.network(nx.cycle_graph(3))
    laws = [
        sr.Exponential(1e-4),
        sr.Weibull("1.5", "1/30000"),
        sr.Gamma(2, "1e-4"),
        *[sr.Exponential("1e-5")] * 8,
    ]
    model = sr.Model(system, laws=laws, mission_time=time)
    path = saved("laws.xml")
    sr.write(model, path)
    assert model.unreliability() == scram(path)
    assert sr.read(path).unreliability() == pytest.approx(model.unreliability(), rel=1e-14)
    assert sr.read(path).system == system


def test_what_open_psa_cannot_hold_is_refused(saved):
    for model in sr.Model(sr.bridge(), sr.p), sr.Model(sr.bridge(), laws=sr.Gamma(2, 1)):
        with pytest.raises(sr.InputError, match="Open-PSA"):
            sr.write(model, saved("no.xml"))
