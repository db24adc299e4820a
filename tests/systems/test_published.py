"""Other people's answers: Aslett's ReliabilityTheory, the OEIS, Sage, Graphillion and RePyability."""

import json
from fractions import Fraction

import networkx as nx
import pytest
import sympy

import symrel as sr


@pytest.fixture
def published(reference_data):
    return lambda name: json.loads((reference_data / f"{name}.json").read_text())


def working_states(system):
    return system.reliability("1/2") * 2 ** len(system.components)


def corner_to_corner(n):
    return sr.network(nx.grid_2d_graph(n, n), [(0, 0), (n - 1, n - 1)])


def test_signatures(published):
    for name, entries in published("signatures").items():
        for entry in entries:
            edges = [[int(x) if x.isdigit() else x for x in edge] for edge in entry["edges"]]
            graph = nx.Graph((u, v, {"number": i}) for i, (u, v) in enumerate(edges, 1))
            system = sr.network(
                graph, ["s", "t"], "nodes" if name.startswith("sccs") else "edges", label="number"
            )
            assert system.signature() == tuple(map(Fraction, entry["signature"]))
            assert system.minimal_cuts() == set(map(frozenset, entry["min_cut_sets"]))


def test_survival_signatures(published):
    for entry in published("survival-signatures"):
        table = sr.network(nx.Graph(entry["edges"]), ["s", "t"], "nodes").survival_signature(entry["types"])
        assert table == {tuple(row[:-1]): Fraction(row[-1]) for row in entry["rows"]}


def test_networks(published):
    data = published("networks")
    assert (
        list(sr.network(nx.Graph(data["petersen"]["edges"])).path_counts()) == data["petersen"]["derived_N_k"]
    )
    for n, counts in data["complete_graphs_N_k"].items():
        assert list(sr.network(nx.complete_graph(int(n))).path_counts()) == counts
    edges = list(map(tuple, data["graphillion_all_terminal"]["edges"]))
    for case in data["graphillion_all_terminal"]["cases"]:
        p = dict(zip(edges, case["p"], strict=True))
        assert sr.network(nx.Graph(edges)).reliability(p) == pytest.approx(case["reliability"], rel=1e-12)


def longest_run_triangle():
    def shorter_than(k, n):
        return 0 if not k else 2**n if k > n else working_states(sr.consecutive(k, n))

    return [shorter_than(k + 1, n) - shorter_than(k, n) for n in range(13) for k in range(n + 1)]


def two_in_a_window(m, first):
    return [working_states(sr.k_within_m(3, min(m, n), n)) if n >= 3 else 2**n for n in range(first, 31)]


def grid(rows, columns):
    return sr.network(nx.grid_2d_graph(rows, columns))


# The place of the first term that is compared, and the terms.
SEQUENCES = {
    "A006602": (1, lambda: [len(sr.coherent_systems(n)) for n in range(1, 7)]),
    "A050231": (2, lambda: [2**n - working_states(sr.consecutive(3, n)) for n in range(3, 32)]),
    "A048004": (0, longest_run_triangle),
    "A001644": (3, lambda: [working_states(sr.consecutive(3, n, circular=True)) for n in range(3, 31)]),
    "A118647": (0, lambda: two_in_a_window(4, 1)),
    "A120118": (0, lambda: two_in_a_window(5, 0)),
    "A133523": (0, lambda: two_in_a_window(6, 0)),
    "A139810": (2, lambda: [working_states(sr.consecutive_2d((2, 2), (n, n))) for n in range(2, 10)]),
    "A062734": (0, lambda: [r for n in range(1, 7) for r in sr.network(nx.complete_graph(n)).path_counts()]),
    "A359992": (0, lambda: [working_states(grid(n, n)) for n in range(1, 10)]),
    "A359993": (0, lambda: [working_states(grid(m, d - m)) for d in range(2, 11) for m in range(1, d)]),
    "A007341": (0, lambda: [grid(n, n).minimal_paths().count() for n in range(1, 9)]),
    "A007764": (0, lambda: [corner_to_corner(n).minimal_paths().count() for n in range(1, 9)]),
}


@pytest.mark.parametrize("name", SEQUENCES)
def test_oeis(published, name):
    start, compute = SEQUENCES[name]
    terms = compute()
    assert terms == published("oeis")[name]["terms"][start : start + len(terms)]


@pytest.mark.parametrize(("n", "value"), [(4, 0.975046349577), (6, 0.975644995285), (8, 0.975661264482)])
def test_grids(n, value):
    assert corner_to_corner(n).reliability(0.9) == pytest.approx(value, abs=1e-12)


def test_all_terminal_polynomials_of_the_topologies(reference_data):
    """Kirchhoff's theorem gives the lowest coefficient, and the bridges the second highest count."""
    paths = [
        *reference_data.glob("topologies/sndlib/*.gml"),
        *reference_data.glob("topologies/zoo/*.graphml"),
    ]
    assert len(paths) == 10
    for path in paths:
        graph = nx.read_gml(path, label="id") if path.suffix == ".gml" else nx.read_graphml(path)
        system = sr.network(graph)
        laplacian = sympy.Matrix(nx.laplacian_matrix(graph, weight=None).toarray().tolist())
        trees = laplacian[1:, 1:].to_DM().det()
        assert sympy.Poly(system.reliability(sr.p), sr.p).terms()[-1] == ((len(graph) - 1,), int(trees))
        assert system.path_counts()[-2] == graph.number_of_edges() - len(list(nx.bridges(graph)))
