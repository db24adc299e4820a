import pytest
import sympy
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import symrel as sr


@pytest.fixture
def show(monkeypatch, tmp_path):
    """What a notebook would get for a value, after `init_printing`."""
    shell = InteractiveShell(
        ipython_dir=str(tmp_path), user_ns={}, config=Config(HistoryManager={"enabled": False})
    )
    monkeypatch.setattr("IPython.get_ipython", lambda: shell)
    sr.init_printing()
    return lambda value: shell.display_formatter.format(value)[0]


def test_formulas_come_by_rising_degree(show):
    assert show(sr.k_out_of_n(2, 3).reliability(sr.p)) == {
        "text/plain": "3*p**2 - 2*p**3",
        "text/latex": r"$\displaystyle 3 p^{2} - 2 p^{3}$",
    }


def test_the_formulas_of_a_thousand_components_are_abbreviated(show):
    line = sr.consecutive(3, 1000)
    for formula in (line.reliability(sr.p), line.reliability("0.99999"), sr.series(n=1000).reliability()):
        assert 0 < len(show(formula)["text/latex"]) < 2000
        assert len(show(formula)["text/plain"]) < 2000


def test_only_sequences_of_formulas_are_typeset(show):
    assert show((sr.p, sympy.Rational(1, 2)))["text/latex"] == r"$\displaystyle \left(p, \frac{1}{2}\right)$"
    assert r"\frac{3}{5}" in show(sr.bridge().signature())["text/latex"]
    for value in ([], (1, 2), ["<b>", sr.p], sr.bridge()):
        assert list(show(value)) == ["text/plain"]


def test_a_table_typesets_formulas_and_not_strings(show):
    html = show(sr.Table([sr.p, "<b>"], [(sr.p**2, "$5")]))["text/html"]
    assert ">$p$<" in html and ">$p^{2}$<" in html
    assert "&lt;b&gt;" in html and 'mathjax_ignore">$5<' in html


@pytest.mark.parametrize(
    ("columns", "rows"),
    [("ab", []), ([], []), (["a"], 3), (["a"], [1]), (["a", "b"], ["xy"]), (["a"], [(1, 2)])],
)
def test_a_table_of_the_wrong_shape_is_refused(columns, rows):
    with pytest.raises(sr.InputError):
        sr.Table(columns, rows)
