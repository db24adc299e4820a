"""Component tables and lists of sets as people save them, and results as CSV."""

import csv
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel as sr

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@given(
    st.sampled_from(ENCODINGS),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(",;\t|"),
    st.sampled_from(".,"),
    st.sampled_from(
        ["", "Fiabilité des pompes\n", "Table 1: p and q of each component, 2024\n\n", "sep=;\n"]
    ),
    st.sampled_from(
        [("label", "p", "q", "rate"), ("Composant", "FIABILITÉ", " Q ", "Taux de défaillance (1/h)")]
    ),
    st.sampled_from(["0.9", "90%", "90\xa0%", "9.0E-01", "9/10"]),
)
def test_a_table_as_people_save_it(read, encoding, newline, delimiter, mark, title, header, p):
    rows = [
        header,
        ("pompe é", p, "", ""),
        ("", "", "", ""),
        (2, "", "0.25", ""),
        ("vanne", "", "", "1.5E-05"),
    ]
    lines = [
        delimiter.join(f'"{x}"' if mark == delimiter else x for x in (str(y).replace(".", mark) for y in row))
        for row in rows
    ]
    table = read("t.csv", (title + "\n".join(lines) + "\n\n").replace("\n", newline).encode(encoding))
    assert table.probabilities == {"pompe é": Fraction(9, 10), 2: Fraction(3, 4)}
    assert table.laws == {"vanne": sr.Exponential("0.000015")}


def test_laws_in_a_table(read):
    text = """label,law,rate,shape,scale,mean,sd,mu,sigma,note
a,Weibull,,2,100,,,,,x
b,gamma,3,2,,,,,,
c,,,,,50,,,,
d,Log-normal,,,,,,1,2,
e,normale,,,,10,1,,,
f,Erlang,3,2
"""
    laws = (
        sr.Weibull(2, "0.01"),
        sr.Gamma(2, 3),
        sr.Exponential("0.02"),
        sr.LogNormal(1, 2),
        sr.Normal(10, 1),
        sr.Erlang(2, 3),
    )
    assert read("t.csv", text).laws == dict(zip("abcdef", laws, strict=True))


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("a;1,500", "1.5"),
        ("a;1 500", 1500),
        ("a;1.500,5", "1500.5"),
        ("a;1.500\nb;0.5", "1.5"),
        ("a;1,500.5", "1500.5"),
    ],
)
def test_thousands(read, text, mean):
    assert read("t.csv", "label;mttf\n" + text).laws["a"].mean() == sympy.Rational(mean)


def test_a_table_replaces_the_values_of_a_file(read, saved):
    tree = "toplevel T; T and 1 B; 1 prob=0.1; B prob=0.2;"
    model = read(
        "t.dft", tree, components=saved("t.csv", "name,value (%)\n1,50"), failure_probability="value"
    )
    assert model.probabilities == {"1": Fraction(1, 2), "B": Fraction(4, 5)}
    model = read("t.dft", tree, components=saved("t.csv", "name,rate\nB,2"), mission_time=3)
    assert model.probabilities["B"] == sympy.exp(-6)
    with pytest.raises(sr.InputError, match=r"t\.csv, line 2, 'C': the system has no such component"):
        read("t.dft", tree, components=saved("t.csv", "name,p\nC,1"))
    with pytest.raises(sr.InputError, match="holds no system"):
        _ = read("t.csv", "name,p\nC,1").system


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("label,p\na,0,9", "line 2: .*decimal commas"),
        ("label,p\na,90", "line 2, 'a': .*needs a % sign"),
        ("label,probability\na,0.9", "line 1: .*of working or of failure"),
        ("label,p,q\na,0.9,0.2", "do not add up to 1"),
        ("label,p,reliability\na,0.9,0.9", "both 'p' and 'reliability'"),
        ("label,p\na,0.9\n\na,0.8", "line 4, 'a': duplicate"),
        ("label,p\na,", "no value"),
        ("label,p\n,0.5", "no label"),
        ("label,p\na,=1+1", "must be a number"),
        ('label,p\na,"0.9\nb,0.8\n', "line 2: .*never closed"),
        ("label,p\n", "no rows"),
        ("p,note\n0.5,old", "no column of labels"),
        ("label,p\nнасос,1".encode("cp1251"), "line 2: .*give its `encoding`"),
        ("label,p\né,1\n".encode() + b"\xe8,1", "line 3: .*give its `encoding`"),
        ("a,0.9\nb,0.8", "no header"),
        ("label;mttf\na;1.500", "ambiguous"),
        ('label,mttf\na,"1,500"', "ambiguous"),
        ("label\tmttf\na\t1,500", "ambiguous"),
        ("label,rate (FIT)\na,100", "not converted"),
        ("label,shape,scale\na,2,3", "several laws"),
        ("label,law,rate\na,weibul,3", "did you mean 'weibull'"),
        ("label,law,rate\na,weibull,3", "takes shape and rate"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        ("label,p\na,0.9".encode("utf-16")[:-1], "not valid utf-16"),
    ],
)
def test_table_errors(read, text, message):
    with pytest.raises(sr.InputError, match=rf"bad\.csv.*{message}"):
        read("bad.csv", text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("b.cuts", "1 2\n4 5\n\n1 3 5  # a comment\n2 3 4\n"),
        ("b.paths", "1,4,\n2,5,\n1,3,5\n2,3,4\n"),
        ("bridge_paths.txt", "1\t4\n2\t5\n1\t3\t5\n2\t3\t4"),
        ("b.csv", "Le pont;;\nCoupes minimales;;\n1;2;\n;;\n4;5;\n1;3;5\n2;3;4\n".encode("utf-16")),
        ("b.txt", "Minimal cut sets of the bridge:\nK1 = {1, 2}\nK2 = {4, 5}\nK3 = {1 3 5}, {2;3;4}."),
        ("b.paths", repr(sr.bridge().minimal_paths())),
        ("b.paths", "[[1, 4], [2, 5],\n [1, 3, 5], [2, 3, 4]]"),
    ],
)
def test_lists_of_the_bridge(read, name, text):
    assert read(name, text).system == sr.bridge()


def test_labels_with_spaces(read):
    expected = sr.series("main valve", sr.parallel("pump A", "pompe é"))
    assert read("s.txt", "main valve\npump A; pompe é".encode("cp1252"), format="cuts").system == expected


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("s.txt", "1 2\n3 4", "cannot tell"),
        ("paths.csv", "label,p\na,1", "cannot tell"),
        ("s.cuts", "paths\n1 2", "the heading says paths"),
        ("s.txt", "paths\n1 2\ncuts\n1\n2", "line 3: a second heading"),
        ("s.cuts", "The bridge\n1 2\n3 4", "line 1: .*a title or a set"),
        ("s.cuts", "Cooling plant\n\na b\nb c", "a title or a set"),
        ("s.cuts", "1 2\n3,4", "line 1: .*one label or several"),
        ("s.cuts", "{1, 2}\n{3, 4", "line 2: .*truncated"),
        ("s.cuts", "{{1, 2}, {3, 4},", "truncated"),
        ("s.cuts", "# nothing", "no cuts"),
    ],
)
def test_list_errors(read, name, text, message):
    with pytest.raises(sr.InputError, match=f"{name}.*{message}"):
        read(name, text)


@pytest.mark.parametrize("decimal", ".,")
def test_csv_keeps_labels_as_text(saved, decimal):
    labels = ["=1+1", "+x", "-x", "@x", "'=x", 'a,b;"c"\nd', "é"]
    model, path = sr.Model(sr.series(*labels), "0.125"), saved("out.csv")
    sr.write(model.probabilities, path, decimal=decimal)
    with open(path, encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file, delimiter=";" if decimal == "," else ",")
    assert header == ["component", "p"]
    assert [row[0] for row in rows] == ["'" + x for x in labels[:5]] + labels[5:]
    assert {row[1] for row in rows} == {f"0{decimal}125"}
    assert sr.read(path).probabilities == model.probabilities


def test_csv_of_other_results(saved):
    def written(value):
        sr.write(value, path := saved("out.csv"))
        return path.read_text("utf-8-sig").split()

    assert written({"a": Fraction(-1, 3), "b": -sr.p, "c": 1e-20}) == [
        "label,value",
        "a,-0.33333333333333333",
        "b,'-p",
        "c,1e-20",
    ]
    assert written(sr.bridge().signature()) == ["0", "0.2", "0.6", "0.2", "0"]
    assert written(sr.consecutive(2, 3).minimal_paths()) == ["2", "1,3"]
