import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel as sr
from tests.systems.oracle import Case


@settings(max_examples=250)
@given(st.data())
def test_against_search_in_every_state(data):
    nodes = "abcde"[: data.draw(st.integers(1, 5))]
    failing = data.draw(st.sampled_from(["edges", "nodes", "both"]))
    graph = data.draw(st.sampled_from([nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph]))()
    graph.add_nodes_from(nodes)
    node = st.sampled_from(nodes)
    count = data.draw(st.integers(0, 5 if failing == "both" else 8))
    graph.add_edges_from(data.draw(st.lists(st.tuples(node, node), min_size=count, max_size=count)))
    terminals = data.draw(st.none() | st.lists(node, min_size=1, unique=True))
    terminals_fail = failing != "edges" and data.draw(st.booleans())
    ends = terminals or list(nodes)

    def works(state):
        alive = {x for x in nodes if failing == "edges" or x in state or (x in ends and not terminals_fail)}
        left = nx.DiGraph() if graph.is_directed() else nx.Graph()
        left.add_nodes_from(alive)
        left.add_edges_from(
            e[:2] for e in graph.edges if {*e[:2]} <= alive and (failing == "nodes" or e in state)
        )
        sources = ends if terminals is None else ends[:1]
        return alive.issuperset(ends) and all(nx.has_path(left, s, t) for s in sources for t in ends)

    Case(sr.network(graph, terminals, failing, terminals_fail=terminals_fail), works).check()


@pytest.mark.parametrize("seed", range(6))
def test_the_two_frontier_methods_agree_on_larger_graphs(seed):
    """With independent arcs each way, reaching from a source is as likely as being connected."""
    graph = nx.gnm_random_graph(11, 22, seed=seed)
    terminals = [0, 5, 9][: 2 + seed % 2]
    assert sr.network(graph, terminals).reliability(sr.p) == sr.network(
        graph.to_directed(), terminals
    ).reliability(sr.p)


def test_disconnected_terminals_give_zero():
    system = sr.network(nx.Graph([(1, 2), (3, 4)]), [1, 4])
    assert [system.reliability(p) for p in (None, 1, 0.9)] == [0, 0, 0]
    assert not system.minimal_paths()


def test_an_edge_is_one_component_whichever_end_comes_first():
    forwards, backwards = sr.network(nx.Graph([(1, 2)])), sr.network(nx.Graph([(2, 1)]))
    assert forwards == backwards
    assert hash(forwards) == hash(backwards)
    assert (forwards | backwards).reliability({(2, 1): sr.p}) == sr.p
    assert forwards.importance(0.5)[2, 1] == 1
    arcs = sr.network(nx.DiGraph([(1, 2), (2, 1)]))
    assert (forwards & arcs).reliability(sr.p) == sr.p**2


def test_edges_that_share_a_label_fail_together():
    graph = nx.Graph([(1, 2, {"duct": "x"}), (2, 3, {"duct": "x"}), (1, 3, {"duct": "y"})])
    assert sr.network(graph, [1, 3], label="duct") == sr.parallel("x", "y")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((nx.path_graph(3), [0, 7]), "unknown terminal 7"),
        ((nx.path_graph(3), []), "empty"),
        ((nx.path_graph(3), None, "links"), "'links'"),
        ((nx.DiGraph([(1, 2)]), {1, 2}), "no order"),
        (([(1, 2)],), "networkx graph"),
        ((nx.Graph([(1, 2), (2, (1, 2))]), None, "both"), "both a node and an edge"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(sr.InputError, match=message):
        sr.network(*arguments)


def test_a_dense_graph_is_refused():
    with sr.limits(nodes=10**6), pytest.raises(sr.TooLargeError, match="nodes"):
        sr.network(nx.complete_graph(30)).reliability(0.5)
