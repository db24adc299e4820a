import random
import re
from itertools import permutations, product
from math import factorial, prod

import mpmath
import pytest
import sympy
from sympy import Rational

import symrel as sr

BRIDGE = sr.bridge()
AWKWARD = sr.bridge(["pump_1 & co", "$5", "x" * 20, (1, "x"), "<b>\\é%"])
a, b, c, rate, n, x = sympy.symbols("a b c lambda n x")
SYSTEMS = [
    BRIDGE,
    sr.series(7),
    sr.k_out_of_n(3, 4),
    sr.consecutive(2, 6, circular=True),
    sr.series(1, sr.parallel(1, 2)),
]
NON_COHERENT = sr.from_expression((a ^ b) | (~a & c))


def notations(system):
    """The arguments, and the probabilities of working that they mean."""
    count = len(system.components)
    us, vs = sympy.symbols(f"u_:{count}"), sympy.symbols(f"v_:{count}")
    numbers = [Rational(i + 1, 10) for i in range(count)]
    return [
        ({}, system.symbols),
        ({"p": a}, [a] * count),
        ({"q": sr.q}, [1 - sr.q] * count),
        ({"p": sr.p, "q": sr.q}, [sr.p] * count),
        ({"p": us, "q": vs}, us),
        ({"q": vs}, [1 - v for v in vs]),
        ({"p": list(map(float, numbers))}, numbers),
    ]


def brute_force(system, p):
    def works(state):
        return system.works(label for label, up in zip(system.components, state, strict=True) if up)

    states = filter(works, product((0, 1), repeat=len(p)))
    return sympy.Add(*(prod(x if up else 1 - x for x, up in zip(p, state, strict=True)) for state in states))


def assert_same(first, second):
    """Rational functions, compared exactly at a random point."""
    gap, chance = sympy.S(first - second), random.Random(0)
    assert (
        gap.xreplace(
            {s: Rational(chance.randrange(1, 10**9), 10**9) for s in sorted(gap.free_symbols, key=str)}
        )
        == 0
    )


def assert_steps_hold(derivation):
    assert derivation.steps
    for step in derivation.steps:
        assert step.relation == "=" and step.reason
        sides = [side.xreplace(derivation.definitions).doit() for side in (step.left, step.right)]
        for left, right in zip(
            *(s if isinstance(s, sympy.Tuple | tuple) else [s] for s in sides), strict=True
        ):
            assert_same(left, right)


@pytest.mark.parametrize("system", [*SYSTEMS, NON_COHERENT], ids=str)
def test_pivotal(system):
    for arguments, p in notations(system):
        derivation = sr.derive.pivotal(system, **arguments)
        assert_steps_hold(derivation)
        assert_same(derivation.result.xreplace(derivation.definitions), brute_force(system, p))


def test_the_names_of_a_pivotal_decomposition_mean_what_they_say():
    derivation = sr.derive.pivotal(BRIDGE, pivots=[2, 4], name="h")
    assert str(derivation.steps[0].right) == "h(0_2)*(1 - p_2) + h(1_2)*p_2"
    assert sympy.Symbol("h(1_2, 0_4)") in derivation.definitions
    for name, value in derivation.definitions.items():
        fixed = {int(i): int(up) for up, i in re.findall(r"([01])_(\d)", name.name)}
        assert_same(value, brute_force(BRIDGE, [fixed.get(i, p) for i, p in enumerate(BRIDGE.symbols, 1)]))


def test_a_long_line_shares_its_cases():
    derivation = sr.derive.pivotal(sr.consecutive(2, 16), sr.p)
    assert_steps_hold(derivation)
    assert derivation.result.subs(sr.p, Rational(1, 2)) == sympy.fibonacci(18) / 2**16
    assert len(derivation.definitions) < 40


@pytest.mark.parametrize("sets", ["paths", "cuts"])
@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_inclusion_exclusion(system, sets):
    for arguments, p in notations(system):
        derivation = sr.derive.inclusion_exclusion(system, **arguments, sets=sets)
        assert_steps_hold(derivation)
        assert_same(derivation.result.xreplace(derivation.definitions), brute_force(system, p))


@pytest.mark.parametrize(
    "measure", ["birnbaum", "improvement_potential", "criticality", "risk_decrease", "raw", "rrw"]
)
@pytest.mark.parametrize("system", [BRIDGE, NON_COHERENT], ids=str)
def test_importance(system, measure):
    for arguments, p in notations(system):
        derivation = sr.derive.importance(system, system.components[2], measure=measure, **arguments)
        assert_steps_hold(derivation)
        risk, down, up = (1 - brute_force(system, [*p[:2], own, *p[3:]]) for own in (p[2], 0, 1))
        expected = {
            "birnbaum": down - up,
            "improvement_potential": risk - up,
            "raw": down / risk,
            "rrw": risk / up,
        }
        assert_same(derivation.result, expected.get(measure, 1 - up / risk))


@pytest.mark.parametrize("system", [BRIDGE, NON_COHERENT], ids=str)
def test_joint_importance(system):
    for arguments, p in notations(system):
        derivation = sr.derive.importance(system, system.components[:2], measure="joint", **arguments)
        assert_steps_hold(derivation)
        expected = sum((-1) ** (u + v) * brute_force(system, [u, v, *p[2:]]) for u in (0, 1) for v in (0, 1))
        assert_same(derivation.result, expected)
    assert "R(1_{1},0_{2})" in sr.latex(derivation)


@pytest.mark.parametrize(
    ("system", "component", "failed"),
    [
        (BRIDGE, 3, lambda q: q[2] * (1 - (1 - q[0] * q[4]) * (1 - q[1] * q[3]))),
        (SYSTEMS[-1], 1, lambda q: q[0]),
        (SYSTEMS[-1], 2, lambda q: 0),
    ],
)
def test_fussell_vesely(system, component, failed):
    for arguments, p in notations(system):
        derivation = sr.derive.importance(system, component, measure="fussell_vesely", **arguments)
        assert_steps_hold(derivation)
        assert_same(derivation.result, failed([1 - x for x in p]) / (1 - brute_force(system, p)))


@pytest.mark.parametrize("arguments", [{}, {"q": sr.q}, {"p": sr.p, "q": sr.q}])
def test_the_bridges_published_importances(arguments):
    published = {
        (1, "structural"): "3/8",
        (3, "structural"): "1/8",
        (1, "barlow_proschan"): "7/30",
        (3, "barlow_proschan"): "1/15",
    }
    for (component, measure), value in published.items():
        derivation = sr.derive.importance(BRIDGE, component, measure=measure, **arguments)
        assert_steps_hold(derivation)
        assert derivation.result == Rational(value)


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_signature(system):
    derivation, labels = sr.derive.signature(system), system.components
    assert_steps_hold(derivation)
    fatal = [sum(system.works(order[i:]) for i in range(len(labels))) for order in permutations(labels)]
    assert derivation.result == tuple(
        Rational(fatal.count(i + 1), factorial(len(labels))) for i in range(len(labels))
    )


@pytest.mark.parametrize(
    "law",
    [
        sr.lifetime(sr.k_out_of_n(2, 3)),
        sr.lifetime(BRIDGE, sr.Exponential(rate)),
        sr.lifetime(sr.parallel(n=2), sr.Weibull(a, rate)),
        sr.lifetime(sr.parallel(n=2), sr.Erlang(2, a)),
        sr.lifetime(sr.parallel(n=2), [sr.Weibull(2, 1), sr.Exponential(0.5)]),
        sr.lifetime(sr.parallel(n=2), sr.Uniform(0, 1)),
        sr.cold_standby(sr.Exponential(1), sr.Exponential(3)),
        sr.Exponential(1),
    ],
    ids=range(8),
)
def test_mean(law):
    derivation = sr.derive.mean(law)
    values = {s: Rational(i + 3, 2) for i, s in enumerate(sorted(law.free_symbols, key=str))}

    def quadrature(curve, limits):
        return sympy.Float(mpmath.quad(sympy.lambdify(limits[0], curve, "mpmath"), [0, 1, mpmath.inf]))

    def number(side):
        side = side.xreplace(derivation.definitions).subs(values).replace(sympy.Integral, quadrature)
        return float(side.subs(sr.t, "0.3"))

    for step in derivation.steps:
        assert number(step.left) == pytest.approx(number(step.right), rel=1e-9)
    assert number(derivation.result) == pytest.approx(float(law.subs(values).mean()), rel=1e-9)


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_taylor_condition(system):
    mu, time = sympy.Symbol("mu"), Rational(1, 10**12)
    derivation = sr.derive.taylor_condition(system)
    rates = [sympy.Symbol(f"lambda_{i}") for i in system.components]
    values = {s: Rational(i * i + 2, 3) for i, s in enumerate(rates)}
    values[mu] = derivation.result.subs(values)  # at the threshold, the two sides of the condition are equal
    curves = {
        sympy.Function(name)(sr.t): brute_force(system, [sympy.exp(-each * sr.t) for each in chosen])
        for name, chosen in (("R", rates), ("R_mu", [mu] * len(rates)))
    }
    point = {s: value.evalf(80) for s, value in (values | {sr.t: time}).items()}
    for step in derivation.steps:
        assert float((step.left / step.right).xreplace(curves).xreplace(point)) == pytest.approx(1, rel=1e-9)
    actual, equalised = (1 - curve.xreplace(point) for curve in curves.values())
    assert float(actual / equalised) == pytest.approx(1)
    assert (derivation.steps[-1].left, derivation.steps[-1].relation) == (mu, ">=")


def test_the_taylor_condition_of_an_upper_bound():
    step = sr.derive.taylor_condition(sr.parallel(n=2), [1, 4], bound="upper", mu="nu").steps[-1]
    assert repr(step) == "nu <= 2"


@pytest.mark.parametrize(
    ("family", "laws"),
    [
        (sr.families.KWithinM(2, 4), [sr.Weibull(2, 3)]),
        (sr.families.KWithinM(2, 3), [sr.Exponential(1), sr.Exponential(2), sr.Weibull(2, 1)]),
        (sr.families.Consecutive(2, "G"), [sr.Exponential(2)]),
        (sr.families.KOutOfN(2), [sr.Pareto(2, 1)]),
    ],
)
def test_limit_law(family, laws):
    limit, size, point = family.limit_law(laws), 10**14, Rational(3, 4)
    derivation = sr.derive.limit_law(limit)
    time = (limit.shift(size) + limit.scale(size) * point).evalf(60)
    letter = "R" if family.kind == "G" else "F"
    curves = {
        sympy.Function(letter + f"_{i}" * (len(laws) > 1))(sr.t): law.survival()
        if family.kind == "G"
        else law.cdf()
        for i, law in enumerate(laws, 1)
    }

    def number(side):
        return float(
            side.xreplace(curves).xreplace(derivation.definitions).subs({sr.t: time, n: size, x: point})
        )

    *asymptotic, (mean, crowds) = [(s.left, s.right) for s in derivation.steps if s.relation == "~"][
        : len(laws) + 1
    ]
    for left, right in asymptotic:
        assert number(left / right) == pytest.approx(1, rel=1e-5)
    local = next(s.right for s in derivation.steps if s.left == crowds)
    intensity, cdf = (s.right for s in derivation.steps if s.relation == "->")
    assert mean.func.__name__ == "Lambda_n"
    assert [number(local), number(intensity)] == pytest.approx([number(crowds)] * 2, rel=1e-5)
    assert number(cdf) == pytest.approx(limit.exact_cdf(size, point), rel=1e-5)


def test_latex_compiles_and_fits_the_page(pdflatex):
    k, m = sympy.symbols("k m")
    derivations = [
        sr.derive.pivotal(AWKWARD, name=sympy.Symbol("phi")),
        sr.derive.pivotal(sr.k_within_m(2, 4, 10), q=sr.q),
        sr.derive.inclusion_exclusion(sr.k_out_of_n(2, 4)),
        sr.derive.inclusion_exclusion(BRIDGE, sets="cuts"),
        sr.derive.importance(AWKWARD, "$5", measure="rrw"),
        sr.derive.importance(BRIDGE, 1, measure="structural"),
        sr.derive.signature(sr.consecutive(3, 30)),
        sr.derive.mean(sr.lifetime(BRIDGE), t="tau"),
        sr.derive.taylor_condition(sr.consecutive(3, 25)),
        sr.derive.limit_law(sr.families.KWithinM(k, m).limit_law(sr.Weibull(a, rate)), n="N", x="y"),
    ]
    log = pdflatex("\n\n".join(map(sr.latex, derivations)))
    assert not [
        float(excess)
        for excess in re.findall(r"Overfull \\hbox \(([\d.]+)pt too wide\) detected", log)
        if float(excess) > 3
    ]
    assert all("align*" not in d._repr_latex_() and repr(d) for d in derivations)


def test_no_line_in_a_notebook_starts_with_a_comma():
    assert r"\quad \text{," not in sr.derive.taylor_condition(sr.consecutive(2, 5))._repr_latex_()


def test_a_notebook_gets_an_abbreviation():
    derivation = sr.derive.inclusion_exclusion(sr.consecutive(2, 10, "G"))
    assert len(derivation._repr_latex_()) < len(sr.latex(derivation)) / 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sr.derive.pivotal("bridge"), "expected a system"),
        (lambda: sr.derive.pivotal(BRIDGE, sympy.Symbol("R")), "name="),
        (lambda: sr.derive.pivotal(BRIDGE, name=3), "symbol or its name"),
        (lambda: sr.derive.pivotal(BRIDGE, pivots=[9]), "unknown component"),
        (lambda: sr.derive.pivotal(BRIDGE, pivots=[1, 1]), "twice"),
        (lambda: sr.derive.pivotal(BRIDGE, BRIDGE.symbols, q=sr.q), "both"),
        (lambda: sr.derive.pivotal(sr.series(1).given({1: True})), "no pivot"),
        (lambda: sr.derive.inclusion_exclusion(NON_COHERENT), "monotone"),
        (lambda: sr.derive.inclusion_exclusion(BRIDGE, sympy.Symbol("S_2")), "two things"),
        (lambda: sr.derive.importance(BRIDGE, 1, 0.5, "structural"), "one symbol"),
        (lambda: sr.derive.importance(BRIDGE, 1, measure="best"), "unknown measure"),
        (lambda: sr.derive.importance(BRIDGE, 1, measure="joint"), "two components"),
        (lambda: sr.derive.importance(BRIDGE, (1, 1), measure="joint"), "two components"),
        (lambda: sr.derive.importance(NON_COHERENT, a, measure="fussell_vesely"), "monotone"),
        (lambda: sr.derive.signature(NON_COHERENT), "monotone"),
        (lambda: sr.derive.mean(BRIDGE), "sr.lifetime"),
        (lambda: sr.derive.mean(sr.Normal(0, 1)), "below 0"),
        (lambda: sr.derive.mean(sr.lifetime(sr.parallel(n=2), sr.Pareto(1, 1))), "finite"),
        (
            lambda: sr.derive.mean(sr.lifetime(sr.parallel(n=2), [sr.Exponential(0), sr.Exponential(1)])),
            "finite",
        ),
        (lambda: sr.derive.taylor_condition(sr.series(n=2), [sympy.Symbol("mu"), 1]), "mu="),
        (lambda: sr.derive.limit_law(sr.Exponential(1)), "limit law"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(sr.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: sr.derive.inclusion_exclusion(sr.k_out_of_n(20, 40), sr.p),
        lambda: sr.derive.pivotal(sr.parallel(n=12)),
        lambda: sr.derive.pivotal(sr.consecutive(2, 300), sr.p),
        lambda: sr.derive.pivotal(sr.k_out_of_n(30, 60), sr.p),
        lambda: sr.derive.signature(sr.consecutive(2, 1000)),
        lambda: sr.derive.mean(sr.lifetime(sr.parallel(n=10))),
        lambda: sr.derive.taylor_condition(sr.k_out_of_n(20, 40)),
    ],
)
def test_too_long_a_derivation_is_refused(call):
    with pytest.raises(sr.TooLargeError, match="is too large"):
        call()
