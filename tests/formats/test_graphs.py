from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel as sr
from tests.systems.oracle import subsets

GML = """graph [
  node [ id 0 label "Li&#232;ge" up 0.5 ] node [ id 1 label "Mons" up 0.25 ]
  node [ id 2 label "Namur" up 0.5 ]
  edge [ source 0 target 1 up 0.9 ]
  edge [ source 1 target 0 up 0.8 ]
  edge [ source 1 target 2 up 7.E-1 ]
]"""
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="q"><default>0.5</default></key>
<graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/>
<edge source="a" target="b"><data key="d0">0.1</data></edge>
<edge source="b" target="c"/></graph></graphml>"""
WRITERS = {"g.gml": nx.write_gml, "g.graphml": nx.write_graphml, "g.edgelist": nx.write_edgelist}


def reliability(model):
    return model.system.reliability(model.probabilities)


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(0, 10)), min_size=1, max_size=6),
    st.sampled_from(sorted(WRITERS)),
    st.booleans(),
)
def test_what_networkx_writes_agrees_with_brute_force(saved, edges, name, directed):
    kind = nx.MultiDiGraph if directed else nx.MultiGraph
    path, source, target = saved(name), edges[0][0], edges[-1][1]
    WRITERS[name](kind([(u, v, {"p": tenths / 10}) for u, v, tenths in edges]), path)
    expected = 0
    for working in subsets(range(len(edges))):
        graph = kind([edges[i][:2] for i in working])
        graph.add_nodes_from([source, target])
        chances = [Fraction(x if i in working else 10 - x, 10) for i, (_, _, x) in enumerate(edges)]
        expected += nx.has_path(graph, source, target) * sympy.prod(chances)
    options = {"directed": directed} if name == "g.edgelist" else {}
    assert reliability(sr.read(path, terminals=[source, target], **options)) == expected


def test_names_terminals_and_attributes(read):
    model = read("n.gml", GML, probability="up")
    assert model.system.components == (("Liège", "Mons", 0), ("Liège", "Mons", 1), ("Mons", "Namur", 0))
    assert reliability(model) == Fraction(98, 100) * Fraction(7, 10)
    assert reliability(read("n.gml", GML, terminals=["Liège", 1], failure_probability="UP")) == Fraction(
        28, 100
    )
    assert reliability(read("n.gml", GML, terminals=[0, 2], failing="nodes", probability="up")) == Fraction(
        1, 4
    )
    assert read("n.gml", GML, rate="up").laws["Namur", "Mons", 0] == sr.Exponential("0.7")
    assert not read("n.gml", GML).probabilities
    assert reliability(read("n.xml", GRAPHML)) == Fraction(9, 20)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("e.edges", "# a comment\n1 2 0.9\n\n2   3 0.5  # another\n"),
        ("e.edges", "1 2 0,9\n2 3 0,5"),
        ("e.edges", "1,2,0.9\n2,3,0.5"),
        ("e.edges", "1, 2, 0.9\n2, 3, 0.5"),
        ("e.edges", "1;2;0,9\n2;3;0,5"),
        ("e.csv", "Réseau\n\nFrom;To;length;Q\n1;2;12;10 %\n2;3;7;0,5\n"),
        ("e.txt", "source target p\n1 2 0.9\n2 3 0.5\n"),
    ],
)
def test_edge_lists(read, name, text):
    assert read(name, text).probabilities == {(1, 2): Fraction(9, 10), (2, 3): Fraction(1, 2)}


def test_a_table_gives_the_edges_their_probabilities(read, saved):
    table = saved("links.csv", 'edge,p\n2-1,0.9\n"(2, 3)",0.5\n')
    assert reliability(read("e.edges", "1 2\n2 3", components=table)) == Fraction(9, 20)


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("n.gml", GML[:-5], {}, "line 6: the file is truncated"),
        (
            "n.gml",
            GML.replace("target 2", "target 3"),
            {},
            "line 6, edge '1' - '3': the node '3' is not defined",
        ),
        ("n.gml", GML.replace("id 2", "id 1"), {}, "line 3, .*duplicate"),
        ("n.gml", GML.replace("0.8", "8"), {"probability": "up"}, r"line 5, .*\[0, 1\], not '8'"),
        ("n.gml", GML.replace("up 0.8", ""), {"probability": "up"}, "line 5, .*no value for 'up'"),
        ("n.gml", GML, {"probability": "down"}, "no column or attribute is named 'down'"),
        ("n.gml", GML, {"terminals": ["Liege", 1]}, "did you mean 'Liège'"),
        ("n.gml", GML.replace("Namur", "Mons"), {"terminals": ["Mons", 0]}, "several nodes"),
        ("n.gml", GML, {"top": "x"}, "`top` does not apply"),
        ("n.graphml", GRAPHML.replace("<node", "<hyperedge", 1), {}, "hyperedges are not supported"),
        (
            "n.graphml",
            GRAPHML.replace('target="c"', 'target="c" directed="true"'),
            {},
            "line 5, .*all directed",
        ),
        ("e.edges", "1 2 0.9\n2 3", {}, "line 2: the line has 2 cells"),
        ("e.edges", "tail head\n1 2\n2 3", {}, "a header or an edge"),
    ],
)
def test_errors(read, name, text, options, message):
    with pytest.raises(sr.InputError, match=f"{name}.*{message}"):
        read(name, text, **options)
