"""Stochastic orders, against known theorems and against the definitions on a grid."""

import dataclasses
import pickle
import random

import numpy as np
import pytest
import sympy
from sympy import Rational, oo

import symrel as sr
from symrel import Erlang, Exponential, Gamma, LogNormal, Normal, Pareto, Uniform, Weibull

a, b, c = sympy.symbols("a b c")
t = sr.t
CHAIN = ("lr", "hr", "rh", "st", "mrl", "icx", "mean")


def decide(*arguments, **options):
    verdict = sr.precedes(*arguments, budget=300, **options)
    assert pickle.loads(pickle.dumps(verdict)).check()
    return verdict


def exponential(system, rates):
    return sr.lifetime(system, [Exponential(rate) for rate in rates])


@pytest.mark.parametrize(
    ("smaller", "larger", "assuming"),
    [
        (Exponential(a), Exponential(b), a >= b),
        (Weibull(c, 2), Weibull(c, 1), None),
        (Gamma(1.5, 1), Gamma(2.3, 1), None),
        (Gamma(a, c), Gamma(b, c), a <= b),
        (Normal(0, 1), Normal(1, 1), None),
        (LogNormal(0, 1), LogNormal(1, 1), None),
        (Uniform(0, 1), Uniform(0.5, 2), None),
        (Pareto(3, 1), Pareto(2, 1), None),
        (sr.lifetime(sr.series(n=2)), sr.lifetime(sr.parallel(n=2)), None),
    ],
    ids=str,
)
def test_the_likelihood_ratio_order_implies_the_others(smaller, larger, assuming):
    for order in CHAIN:
        assert decide(smaller, larger, order, assuming=assuming).status == "proved", order
        assert decide(larger, smaller, order, assuming=assuming).status == "refuted", order


def gap(first, second, order, times):
    """Not negative where the order holds, by the laws' own floating-point curves."""
    if order == "lr":
        return np.diff(np.log(second.density(times) / first.density(times)))
    curve = {
        "st": lambda law: law.survival(times),
        "hr": lambda law: -law.hazard(times),
        "rh": lambda law: law.density(times) / law.cdf(times),
        "mrl": lambda law: law.mean_residual_life(times),
        "icx": lambda law: law.mean_residual_life(times) * law.survival(times),
        "mean": lambda law: np.array([float(law.mean())]),
    }[order]
    return (curve(second) - curve(first)) / (abs(curve(first)) + abs(curve(second)))


def test_random_systems_against_a_grid():
    seeded, seen = random.Random(1), set()
    systems, times = list(sr.coherent_systems(3)), np.geomspace(1e-4, 25, 60)
    for _ in range(8):
        lives = [exponential(seeded.choice(systems), [seeded.randint(1, 4) for _ in range(3)]) for _ in "xy"]
        first, second = sorted(lives, key=lambda life: life.mean())
        for order in CHAIN:
            status = decide(first, second, order).status
            assert (status == "proved") == (gap(first, second, order, times).min() > -1e-11), order
            seen.add((order, status))
    assert len(seen) >= 10


def test_the_threshold_case():
    system, rates = sr.k_out_of_n(2, 3, kind="F"), [0.1, 0.2, 0.6]
    life, mean = exponential(system, rates), sympy.sqrt(Rational(2 + 6 + 12, 300))
    assert decide(sr.lifetime(system, Exponential(mean)), life).status == "proved"
    below = sr.lifetime(system, Exponential(mean - Rational(1, 10**12)))
    time = decide(below, life).counterexample[t]
    exact = exponential(system, ["0.1", "0.2", "0.6"])
    assert (below.survival(time) - exact.survival(time)).evalf(30, maxn=500) > 0


def test_the_convex_order():
    assert decide(Erlang(2, 2), Exponential(1), "cx")
    assert decide(Uniform(0, 2), Exponential(1), "cx")
    assert decide(Normal(0, a), Normal(0, b), "cx", assuming=a <= b)
    assert not decide(Exponential(1), Erlang(2, 2), "cx")
    assert not decide(Exponential(2), Exponential(1), "cx")
    assert not decide(Erlang(2, 2), Exponential(1), "st")


def test_mrl_and_st_do_not_imply_each_other():
    assert decide(Erlang(2, 2), Exponential(1), "mrl")
    early = sr.mixture([Exponential(20), Exponential(1)], ["1/2", "1/2"])
    late = sr.mixture([Exponential(2), Exponential(1)], ["1/2", "1/2"])
    assert decide(early, late, "st")
    assert not decide(early, late, "mrl")


@pytest.mark.parametrize("order", ["st", "hr", "rh", "lr"])
def test_a_component_that_never_fails(order):
    assert decide(Exponential(1), Exponential(0), order)
    assert not decide(Exponential(0), Exponential(1), order)


def test_supports_and_jumps_of_the_density():
    assert not decide(Uniform(2, 3), Uniform(0, 1), "lr")
    assert not decide(Uniform(0, 3), Uniform(1, 2), "lr")
    # The ratio of the densities is flat on each piece, and falls between them.
    falling = sr.mixture([Uniform(0, 1), Uniform(0, 2)], ["1/2", "1/2"])
    assert not decide(Uniform(0, 2), falling, "lr")
    assert decide(falling, Uniform(0, 2), "lr")
    assert not decide(Exponential(1), Normal(5, 1), "st")


def test_laws_of_mixed_shapes():
    assert decide(Weibull(2, 1), Weibull(3, 1)).counterexample[t] > 1
    assert decide(Weibull(3, 1), Weibull(2, 1)).counterexample[t] < 1


def test_theorems_on_the_components():
    worse = [Weibull(3, 2), Weibull(2, 2), Gamma(1.5, 2), Exponential(1), LogNormal(0, 1)]
    better = [Weibull(3, 1), Weibull(2, 1), Gamma(1.5, 1), Exponential(1), LogNormal(1, 1)]
    lives = [sr.lifetime(sr.bridge(), laws) for laws in (worse, better)]
    assert decide(*lives)
    assert decide(*lives, "mean")
    assert not decide(*lives[::-1])
    assert decide(sr.lifetime(sr.series(n=2), LogNormal(a, b)), LogNormal(a, b), "lr")


def test_symbolic_parameters():
    life = exponential(sr.series(n=2), [a, b])
    assert decide(life, Exponential(c), "hr", where={c: (0, a + b)})
    point = decide(life, Exponential(c), "hr", where={a: (1, 2), b: (1, 2), c: (0, 3)}).counterexample
    assert 2 <= point[a] + point[b] < point[c] <= 3
    assert "a > 1" in repr(decide(Pareto(a + 1, 1), Pareto(a, 1), "mean"))


def test_symbolic_weights_add_up_to_one():
    mixed = sr.mixture([Exponential(2), Exponential(3)], [a, b])
    assert decide(mixed, Exponential(2))
    point = decide(Exponential(2), mixed).counterexample
    assert point[a] + point[b] == 1


def test_dependent_components():
    # Positive dependence helps a series system, and harms a parallel one.
    for system, helped in ((sr.series(n=2), True), (sr.parallel(n=2), False)):
        alone = sr.lifetime(system, Exponential(1))
        joined = sr.lifetime(system, Exponential(1), survival_copula=sr.Clayton(1))
        assert (bool(decide(alone, joined)), bool(decide(joined, alone))) == (helped, not helped)


def test_evidence_is_bound_to_its_claim():
    proved, refuted = decide(Exponential(2), Exponential(1)), decide(Exponential(1), Exponential(2))
    assert not dataclasses.replace(proved, claim=refuted.claim).check()
    assert not dataclasses.replace(refuted, claim=proved.claim).check()
    assert not dataclasses.replace(proved, claim=dataclasses.replace(proved.claim, order="cx")).check()
    assert not dataclasses.replace(refuted, counterexample={t: sympy.S.Zero}).check()


def test_what_cannot_be_decided():
    unknown = sr.from_survival(sympy.Function("R")(t))
    assert "no rigorous arithmetic" in sr.precedes(unknown, Exponential(1), budget=300).reason
    assert "budget" in sr.precedes(Erlang(3, 1), Exponential(1), budget=1e-6).reason


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((Exponential(1), Exponential(2), "hazard"), {}, "'hazard'"),
        ((Exponential(1), 2), {}, "second lifetime"),
        ((sr.bridge(), Exponential(1)), {}, "sr.lifetime"),
        ((sr.bridge(), sr.bridge()), {"where": {a: (0, 1)}}, "where"),
        ((~sr.bridge(), sr.bridge()), {}, "monotone"),
        ((Exponential(1), Exponential(2)), {"where": {t: (0, 1)}}, "sr.prove"),
        ((Exponential(t), Exponential(2)), {}, "parameter"),
        ((Exponential(a), Exponential(2)), {"where": {a: (-oo, -1)}}, "no point"),
        ((Exponential(a), Exponential(a)), {"where": {a: (-oo, -1)}}, "no point"),
        ((Exponential(a), Exponential(sympy.Symbol("a", positive=True))), {}, "two different"),
        ((Pareto(1, 1), Exponential(2), "icx"), {}, "finite means"),
        ((Exponential(1), Exponential(2)), {"budget": -1}, "budget"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(sr.InputError, match=message):
        sr.precedes(*arguments, **options)


def test_crossings():
    # exp(t) = 1 + 2t at -1/2 - W(-1/(2 sqrt(e))), on Lambert's lower branch.
    root = (-Rational(1, 2) - sympy.LambertW(-sympy.exp(-Rational(1, 2)) / 2, -1)).evalf(60)
    found = sr.crossings(Exponential(1), Erlang(2, 2), digits=40)
    ((low, high),) = found
    assert low < root < high <= low * (1 + Rational(1, 10**40))
    assert all(verdict.check() for verdict in (*found.verdicts, *found[0].verdicts))
    assert pickle.loads(pickle.dumps(found))[0].verdicts == found[0].verdicts
    assert sr.crossings(Exponential(1), Exponential(2)) == sr.crossings(Erlang(2, 1), Erlang(2, 1)) == ()
    assert [x.exact for x in sr.crossings(Weibull(2, 1), Weibull(3, 2))] == [Rational(1, 8)]
    assert [x.exact for x in sr.crossings(Normal(0, 1), Normal(0, 2))] == [0]


def test_crossings_that_a_grid_would_miss():
    u, near = sympy.exp(-t), Rational(1, 2) + Rational(1, 10**9)
    bump = u * (1 - u) * (u - Rational(1, 2)) * (u - near) * (u - Rational(1, 10**50)) * (3 * u - 1) ** 2
    found = sr.crossings(
        sr.from_survival(sympy.expand(u + bump / 100)), Exponential(1), digits=12, budget=300
    )
    roots = [-sympy.log(near), sympy.log(2), 50 * sympy.log(10)]  # the double root is no crossing
    assert all(low < root < high for (low, high), root in zip(found, roots, strict=True))


def test_crossings_refuse():
    with pytest.raises(sr.InputError, match="subs"):
        sr.crossings(Exponential(a), Exponential(1))
    with pytest.raises(sr.InputError, match="digits"):
        sr.crossings(Exponential(2), Exponential(1), digits=0)
    with pytest.raises(sr.UndecidedError, match="budget"):
        sr.crossings(Exponential(1), Erlang(2, 2), budget=1e-6)


def test_results_compile(pdflatex):
    results = [
        decide(Exponential(a), Exponential(b), "hr"),
        decide(Uniform(0, 1), Uniform(0, 2), "lr"),
        decide(sr.series(n=2), sr.bridge(), "rh"),
        sr.signature_precedes(sr.bridge(), sr.k_out_of_n(2, 3)),
        sr.ageing(Gamma(2.5, 1), "NBU"),
        sr.crossings(Exponential(1), Erlang(2, 2)),
        sr.majorises([1, 3], [2, 2]),
        sr.schur_test(a**2 + b**2, [a, b]),
        sr.equivalent_rate(sr.bridge()),
        sr.equivalent_rate(sr.bridge()).derivation,
        sr.equivalent_rate(sr.parallel(n=2), [1, 2]).best(),
    ]
    pdflatex("\n".join(rf"\[{sr.latex(result)}\]" for result in results))


@pytest.mark.parametrize(
    "survival",
    [
        c * sympy.exp(-t),
        sympy.Piecewise((sympy.exp(-t), t < b), (sympy.exp(-t / c), True)),
        sympy.Piecewise((sympy.exp(-t), t < a), (c * sympy.exp(-t), t < b), (c * sympy.exp(-t), True)),
        sympy.Piecewise((sympy.exp(-t), t < 1), (Rational(9999, 10000) * sympy.exp(-t), True)),
    ],
)
def test_a_formula_that_jumps_for_some_parameters_is_refused(survival):
    # Its hazard would pass for that of a longer life, although the atom makes it shorter.
    law = sr.from_survival(survival)
    for other in (law, sr.lifetime(sr.parallel(n=2), law)):
        with pytest.raises(sr.InputError, match="jumps at t"):
            sr.precedes(Exponential(1), other, "hr", where={c: (0, 1)})


def test_a_formula_whose_pieces_meet_is_compared():
    law = sr.from_survival(sympy.Piecewise((sympy.exp(-t), t < b), (sympy.exp(b - 2 * t), True)))
    assert decide(law, Exponential(1), "hr").status == "proved"
    law = sr.from_survival(c * sympy.exp(-t))
    assert decide(law, Exponential(1), where={c: (1, 1)}).status == "proved"


def test_float_weights_leave_no_atom_at_zero():
    mixed = sr.mixture([Exponential(rate) for rate in (1, 2, 3)], [1 / 3] * 3)
    assert decide(Exponential(3), mixed).status == "proved"
