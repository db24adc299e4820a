"""Reading and writing files. Each benchmark writes the file that it reads, and its time includes that."""

import tempfile
from pathlib import Path

import networkx as nx

import symrel as sr


def read_text(name, text, **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text)
        return sr.read(Path(folder, name), **options)


def bench_open_psa_chain():
    """read an Open-PSA chain of 10,000 gates and events, and find its probability"""
    n = 10_000
    gates = "".join(
        f'<define-gate name="g{i}">'
        f'<{tag}><basic-event name="e{i}"/><gate name="g{i + 1}"/></{tag}></define-gate>'
        f'<define-basic-event name="e{i}"><float value="0.{i + 1:05}"/></define-basic-event>\n'
        for i, tag in enumerate(["or", "and"] * (n // 2))
    )
    last = f'<define-gate name="g{n}"><constant value="true"/></define-gate>'
    text = f'<opsa-mef><define-fault-tree name="chain">{gates}{last}</define-fault-tree></opsa-mef>'
    return f"{read_text('chain.xml', text).unreliability():.6g}"


def bench_table_of_rates():
    """read 2,000 distinct rates from a French spreadsheet, at a mission time"""
    rows = "".join(f"pompe {i};{i},5E-09\n" for i in range(2000))
    return read_text("rates.csv", f"composant;taux\n{rows}", mission_time=8760)


def bench_graphml():
    """read the 100×100 grid from GraphML"""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100))
    nx.set_edge_attributes(graph, 0.9, "p")
    return len(read_text("grid.graphml", "\n".join(nx.generate_graphml(graph))).probabilities)


def bench_json_round_trip():
    """write and load a system of 10,000 gates as JSON"""
    system = sr.series([sr.parallel(i, i + 1) for i in range(10_000)])
    with tempfile.TemporaryDirectory() as folder:
        sr.write(system, Path(folder, "system.json"))
        return len(sr.load(Path(folder, "system.json")).components)
