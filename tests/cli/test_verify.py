import json

import pytest

from symrel.cli import main
from symrel.theorems import catalogue, claim


def verify(capsys, *arguments, status=0):
    assert main(["verify", "--workers", "1", *map(str, arguments)]) == status
    return capsys.readouterr()


def test_one_id_shows_the_claim_and_its_repair(capsys):
    text = verify(capsys, "signatures:D16").out
    assert text.startswith("signatures:D16: refuted\n  Statement: With i.i.d. lifetimes, s_i is")
    assert "Counterexample: system = paths({1, 2}), i = 1" in text
    assert "signatures:D16/repaired: checked" in text
    assert "Argument: " in text


def test_a_prefix_shows_a_table(capsys):
    lines = verify(capsys, "signatures:E").out.splitlines()
    assert lines[2].split()[:2] == ["signatures:E11", "proved"]
    assert lines[-1] == "2 claims: 2 proved"


def test_json_and_files(capsys, tmp_path, pdflatex):
    report, errata = tmp_path / "report.tex", tmp_path / "errata.md"
    output = verify(capsys, "signatures:D", "signatures:R17", "--json", "--latex", report, "--errata", errata)
    assert [entry["status"] for entry in json.loads(output.out)] == ["refuted", "checked", "proved"]
    assert output.err == ""
    assert "## `signatures:D16`: refuted" in errata.read_text(encoding="utf-8")
    pdflatex(report.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["signature:E11"], "nearest ids are signatures:E11"),
        (["--depth", "-1"], "depth"),
        (["--latex", "missing/report.tex"], "cannot write"),
        (["--latex", "."], "cannot write"),
        (["--latex", "same", "--errata", "same"], "same file"),
    ],
)
def test_bad_input(capsys, arguments, message):
    assert message in verify(capsys, *arguments, status=2).err


def test_a_broken_claim_is_no_verdict(capsys, monkeypatch, tmp_path):
    broken = claim("signatures:E11", "It divides by zero.")(lambda depth: 1 / 0)
    monkeypatch.setitem(catalogue.claims_of("signatures"), broken.id, broken)
    output = verify(capsys, "signatures:E", "--json", "--errata", tmp_path / "errata.md", status=1)
    assert "signatures:E11 broke: ZeroDivisionError" in output.err
    assert [entry["id"] for entry in json.loads(output.out)] == ["signatures:E12"]
    assert not list(tmp_path.iterdir())


def test_a_report_that_cannot_be_written_loses_no_result(capsys, tmp_path):
    assert main(["verify", "signatures:E11", "--latex", str(tmp_path / ("a" * 300))]) == 2
    output = capsys.readouterr()
    assert "proved" in output.out and "cannot write" in output.err
