import json
import math

import pytest

import symrel as sr
from symrel.cli import main
from tests.cli.test_show import show

FILES = {
    "tree.dft": "toplevel T; T or A G; G and B C; A lambda=1; B lambda=2; C lambda=2;",
    "net.edges": "source target up\ns a 0.5\na t 0.5\ns t 0.5\n",
    "table.csv": "label;q\n1;0,5\n2;10%\n",
    "gates.xml": """<opsa-mef><define-fault-tree name="t">
        <define-gate name="x"><xor><event name="a"/><event name="b"/></xor></define-gate>
        <define-gate name="y"><event name="a"/></define-gate></define-fault-tree></opsa-mef>""",
    "data.xml": """<opsa-mef><model-data>
        <define-basic-event name="a"><float value="0.25"/></define-basic-event>
        <define-basic-event name="b"><float value="0.125"/></define-basic-event></model-data></opsa-mef>""",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


def report(capsys, command):
    return json.loads(show(capsys, *command.split(), "--json"))


def test_a_tree_of_laws(capsys):
    found = report(capsys, "tree.dft --mission-time 1 --order 1")
    assert found["reliability"] == pytest.approx(2 * math.exp(-3) - math.exp(-5))
    assert found["mttf"] == "7/15"
    assert found["cuts_by_order"] == [{"order": 1, "count": 1}, {"order": 2, "count": 1}]
    assert found["cuts_up_to_order"] == [{"order": 1, "components": ["A"]}]
    assert "--mission-time" in report(capsys, "tree.dft")["left_out"]["reliability"]
    assert report(capsys, "tree.dft --top G --q 0.1")["unreliability"] == "1/100"


def test_the_mean_life_under_other_laws_is_a_float(capsys):
    sr.write(sr.Model(sr.series(1, 2), laws=sr.Weibull(2, 1)), "weibull.json")
    assert report(capsys, "weibull.json")["mttf"] == pytest.approx(math.sqrt(math.pi / 8))


def test_a_tree_in_two_files_that_is_not_coherent(capsys):
    found = report(capsys, "gates.xml data.xml --top x")
    assert found["unreliability"] == 0.25 * 0.875 + 0.75 * 0.125
    assert found["minimal_failing_sets"]["sets"] == [["a"], ["b"]]


@pytest.mark.parametrize("terminals", ["s t", "s,t"])
def test_a_network(capsys, terminals):
    assert report(capsys, f"net.edges --terminals {terminals} --probability up")["reliability"] == 0.625


def test_a_component_table(capsys):
    assert report(capsys, "parallel(1,2) --components table.csv")["unreliability"] == 0.05
    assert report(capsys, "table.csv")["components"][1] == {"component": 2, "p": "9/10", "law": ""}


def test_every_cut_that_was_asked_for_is_listed(capsys):
    assert show(capsys, "k_out_of_n(2, 12, F)", "--order", "2").count("  2      [") == 66


def test_a_large_diagram_gives_its_probability_and_cuts_only_on_request(capsys):
    sr.write(sr.Model(sr.k_out_of_n(40, 80, "F"), "0.5"), "large.json")
    found = report(capsys, "large.json --limit nodes=100000")
    assert found["reliability"] == pytest.approx(sum(math.comb(80, i) for i in range(40)) / 2**80)
    assert "--order" in found["left_out"]["minimal_cuts"]
    assert report(capsys, "large.json --limit nodes=100000 --order 2")["minimal_cuts"]["count"] == math.comb(
        80, 40
    )


def test_latex_compiles(capsys, pdflatex):
    pdflatex(
        show(capsys, "tree.dft", "--mission-time", "1", "--order", "2", "--latex")
        + show(capsys, "table.csv", "--latex")
    )


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("missing.xml", "missing.xml: cannot read"),
        ("gates.xml data.xml", "'x', 'y'; choose one with --top"),
        ("tree.dft --terminals a b", "--terminals does not apply"),
        ("bridge --top x", "--top applies to a file"),
        ("tree.dft table.csv", "--components"),
        ("tree.dft --mission-time soon", "soon"),
        ("tree.dft --order -1", "--order"),
        ("tree.dft --p 1 --mission-time 1", "exclude"),
    ],
)
def test_errors(capsys, command, message):
    assert main(["show", *command.split()]) == 2
    output = capsys.readouterr()
    assert not output.out
    assert message in output.err
