import shutil
import subprocess
import sys
from itertools import combinations, product

import networkx as nx
import pytest
import sympy
from matplotlib import pyplot

import symrel as sr
from symrel.plot.blocks import block_drawing
from symrel.plot.forms import in_form
from symrel.systems.gates import Gate

AWKWARD = [
    "pump_1 & co",
    "$5 or $6",
    "a very long name of the main feedwater isolation valve 12",
    (1, "x"),
    "<b>\\é%",
]
a, b, c = sympy.symbols("a b c")


def nested(depth):
    system = sr.series(1, 2)
    for i in range(3, depth):
        system = (sr.parallel if i % 2 else sr.series)(system, i)
    return system


def labelled(graph):
    nx.set_edge_attributes(graph, {edge: f"e{i}" for i, edge in enumerate(graph.edges)}, "name")
    return sr.network(graph, label="name")


SYSTEMS = [
    sr.bridge(AWKWARD),
    sr.bridge([1, sr.series(2, 3), sr.parallel(4, 5), sr.consecutive(2, [6, 7, 8]), 9]).dual(),
    sr.consecutive(2, AWKWARD, circular=True),
    sr.k_within_m(3, 12, 1000, circular=True),
    sr.k_within_m(2, 3, 7, "G"),
    sr.series("p", sr.k_out_of_n(2, 3), sr.weighted_k_out_of_n("2.5", {"a": 2, "b": "0.5", "c": 1})),
    sr.consecutive_2d((2, 2), (3, 4)),
    sr.consecutive_2d((2, 2), (30, 40)),
    sr.from_expression((a ^ b) | ~c | ~(a & c)),
    sr.from_function(lambda x: x[0] != (x[1] and x[2]), 3).dual(),
    sr.series("x", sr.network(nx.MultiDiGraph([(0, 1), (0, 1), (1, 0), (1, 2), (2, 2)]), [0, 2])),
    sr.bridge().given({3: False}),
    sr.from_paths([[]], n=2),
    sr.from_paths([], n=2),
    nested(2000),
]


def assert_legible(ax):
    """Each text lies inside the figure and inside the shape that it labels, and clear of all the others."""
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert boxes
    assert not any(x.overlaps(y) for x, y in combinations(boxes, 2))
    shapes = [x.get_window_extent() for x in ax.patches if x.get_gid() not in (None, "frame")]
    assert not any(x.overlaps(y) for x, y in combinations(shapes, 2))
    for box in boxes:
        for outer in [ax.figure.bbox, *(shape for shape in shapes if shape.overlaps(box))]:
            assert outer.padded(1).contains(*box.p0) and outer.padded(1).contains(*box.p1)


@pytest.mark.parametrize("system", SYSTEMS, ids=range(len(SYSTEMS)))
def test_block_diagrams_are_legible_and_fit_a_page(system):
    ax = sr.plot.block_diagram(system)
    assert_legible(ax)
    assert max(ax.figure.get_size_inches()) < 13.5


@pytest.mark.parametrize("inches", [(3, 3), (9, 2)])
def test_labels_scale_with_the_callers_axes(inches):
    ax = pyplot.subplots(figsize=inches)[1]
    assert sr.plot.block_diagram(sr.bridge(AWKWARD), ax=ax) is ax
    assert_legible(ax)
    assert "$5 or $6" in [text.get_text() for text in ax.texts]


def conducts(drawing, working):
    """Read the picture as a circuit: wires that touch are joined, and a working block joins its edges."""
    circuit = nx.Graph()
    segments = [pair for wire in drawing.wires for pair in zip(wire.points, wire.points[1:], strict=False)]
    for i, (start, stop) in enumerate(segments):
        circuit.add_node(i)
        for j, ends in enumerate(segments):
            if any(abs(x - start) + abs(x - stop) < abs(stop - start) + 1e-9 for x in ends):
                circuit.add_edge(i, j)

    def touching(box):
        gaps = (((x - box.centre), i) for i, ends in enumerate(segments) for x in ends)
        return [
            i for x, i in gaps if abs(x.real) < box.width / 2 + 1e-6 and abs(x.imag) < box.height / 2 + 1e-6
        ]

    for box in drawing.boxes:
        if box.shape == "block" and int(box.text) in working:
            nx.add_path(circuit, touching(box))
    return nx.has_path(circuit, *(touching(dot)[0] for dot in drawing.boxes[:2]))


@pytest.mark.parametrize(
    ("system", "form"),
    [
        *((sr.bridge(), form) for form in ("built", "paths", "cuts")),
        (sr.bridge().dual(), "built"),
        (sr.bridge([1, sr.series(2, 1), sr.parallel(3, 4), 5, sr.parallel(6, 2)]), "built"),
        (nested(7) | sr.series(1, 4), "built"),
        (sr.from_cuts(sr.bridge([4, 2, sr.series(1, 6), 5, 3]).minimal_cuts()), "modules"),
    ],
)
def test_the_picture_read_as_a_circuit_is_the_system(system, form):
    drawing = block_drawing(in_form(system, form), lambda _: "", abbreviate=False)
    for state in product((0, 1), repeat=len(system.components)):
        working = {label for label, works in zip(system.components, state, strict=True) if works}
        assert conducts(drawing, working) == system.works(working)


def test_every_form_has_the_same_structure_function():
    others = [
        sr.from_function(lambda x, n=n: n >> (x[0] + 2 * x[1] + 4 * x[2]) & 1, 3) for n in range(0, 256, 5)
    ]
    for system in [*sr.coherent_systems(4), *list(sr.coherent_systems(5))[::9], *others]:
        for form in ("modules", "paths", "cuts") if system.is_monotone else ("modules",):
            top = in_form(system, form)
            assert (sr.System(top) if isinstance(top, Gate) else sr.series(top)) == system


def test_a_system_without_blocks_says_whether_it_works():
    constants = [sr.network(nx.empty_graph(n)) for n in (1, 2)] + [
        sr.from_paths([], n=2),
        sr.from_cuts([], n=2),
    ]
    for system in [
        *constants,
        *(x.dual() for x in constants),
        sr.from_paths([[]], n=1),
        sr.from_cuts([[]], n=1),
    ]:
        assert ("always" if system.works([]) else "never") + " works" in sr.plot.tikz(system)


def test_modules_find_a_ring_among_cuts():
    ring = sr.from_cuts(sr.consecutive(3, 7, circular=True).minimal_cuts())
    assert "fails if 3 neighbours fail" in [
        x.get_text() for x in sr.plot.block_diagram(ring, form="modules").texts
    ]


def test_an_abbreviation_counts_what_it_hides_and_keeps_the_highlight():
    ax = sr.plot.block_diagram(sr.consecutive(2, 1000), cut=[500, 501])
    texts = [text.get_text() for text in ax.texts]
    assert f"{1000 - sum(map(str.isdigit, texts))} more" in texts
    assert [x.get_gid() for x in ax.patches].count("cut") == 1
    assert len(sr.plot.block_diagram(sr.series(n=40), abbreviate=False).texts) == 40


def test_tikz_compiles(pdflatex):
    if (
        not shutil.which("kpsewhich")
        or subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode
    ):
        pytest.skip("TikZ is not installed")
    pictures = [
        *map(sr.plot.tikz, [*SYSTEMS, sr.series("泵", "a\nb", "]{")]),
        sr.plot.tikz(sr.bridge(), cut=[1, 2]),
    ]
    body = "\n\n".join(pictures)
    log = pdflatex(rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}")
    assert "Output written" in log and "Missing character" not in log


@pytest.mark.parametrize(
    "system",
    [
        sr.bridge(AWKWARD),
        labelled(nx.complete_graph(5)),
        sr.network(nx.relabel_nodes(nx.cycle_graph(5), dict(enumerate(AWKWARD))), AWKWARD[:2], "both"),
        sr.network(nx.petersen_graph(), [0, 7]),
        sr.network(nx.empty_graph(3)),
        sr.network(nx.empty_graph(1)),
    ],
    ids=range(6),
)
def test_networks_are_legible(system):
    assert_legible(sr.plot.network(system))


@pytest.mark.parametrize("mark", ["path", "cut"])
def test_the_highlighted_edges_join_the_right_nodes(mark):
    graph = nx.grid_2d_graph(2, 3)
    system = sr.network(graph, [(0, 0), (1, 2)])
    edges = list(system.minimal_paths() if mark == "path" else system.minimal_cuts())[-1]
    ax = sr.plot.network(system, positions={node: node for node in graph}, **{mark: [e[::-1] for e in edges]})
    at = {tuple(round(x, 3) for x in text.get_position()): text.get_text() for text in ax.texts}
    lines = [line.get_xydata().round(3).tolist() for line in ax.lines if line.get_gid() == mark]
    assert {frozenset(at[tuple(x)] for x in line) for line in lines} == {
        frozenset(map(str, e)) for e in edges
    }


@pytest.mark.parametrize("system", [sr.bridge(), ~sr.k_within_m(2, 3, 6, circular=True)])
def test_following_the_decision_diagram_gives_the_state(system):
    ax = sr.plot.decision_diagram(system)
    assert_legible(ax)
    at = {tuple(round(x, 3) for x in text.get_position()): text.get_text() for text in ax.texts}
    steps = {}
    for line in ax.lines:
        start, *_, stop = map(tuple, line.get_xydata().round(3).tolist())
        steps[start, line.get_gid() != "low"] = stop
    for state in product((False, True), repeat=len(system.components)):
        place = max((x for x in at if at[x].isdigit()), key=lambda x: x[1])
        while place not in at or (place, True) in steps:
            if place in at:
                works = state[int(at[place]) - 1]
            place = steps[place, works]
        assert int(at[place]) == system.works(i for i, x in enumerate(state, 1) if x)


def test_long_labels_stand_beside_the_decision_diagram():
    assert_legible(sr.plot.decision_diagram(sr.bridge(AWKWARD)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sr.plot.block_diagram("bridge"), "expected a system"),
        (lambda: sr.plot.block_diagram(sr.bridge(), cut=[1, 4]), "not a cut"),
        (lambda: sr.plot.network(sr.bridge(), path=[1, 5]), "not a path"),
        (lambda: sr.plot.tikz(sr.bridge(), path=[1, 4], cut=[1, 2]), "not both"),
        (lambda: sr.plot.block_diagram(sr.bridge(), path=[1, 9]), "unknown component 9"),
        (lambda: sr.plot.block_diagram(~sr.bridge(), form="cuts"), "monotone"),
        (lambda: sr.plot.block_diagram(sr.bridge(), form="path"), "did you mean"),
        (lambda: sr.plot.block_diagram(sr.bridge(), ax=3), "ax must be"),
        (lambda: sr.plot.network(sr.series(1, 2)), "block_diagram"),
        (lambda: sr.plot.network(sr.bridge(), positions={"s": (0, 0)}), "node 'a'"),
    ],
)
def test_bad_input_is_refused_and_leaves_no_figure(call, message):
    before = pyplot.get_fignums()
    with pytest.raises(sr.InputError, match=message):
        call()
    assert pyplot.get_fignums() == before


@pytest.mark.parametrize(
    "call",
    [
        lambda: sr.plot.block_diagram(sr.series(n=1000), abbreviate=False),
        lambda: sr.plot.block_diagram(nested(200), abbreviate=False),
        lambda: sr.plot.block_diagram(sr.k_out_of_n(20, 40), form="paths"),
        lambda: sr.plot.decision_diagram(sr.k_out_of_n(40, 80)),
        lambda: sr.plot.network(sr.network(nx.grid_2d_graph(30, 30))),
    ],
)
def test_too_much_is_refused(call):
    with pytest.raises(sr.TooLargeError):
        call()


def test_matplotlib_is_imported_on_first_use():
    code = "import sys, symrel as sr; sr.bridge(); sr.derive; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
