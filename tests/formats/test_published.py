"""Other people's files, against the answers that they published."""

import csv
import json

import networkx as nx
import pytest
import sympy

import symrel as sr

QUICK_TREES = "chinese baobab1 baobab2 das9201 das9203 das9204 das9205 das9209 das9601 ftr10 isp9603 isp9606"
SMALL_MODELS = (
    "TwoTrain ThreeMotor Theatre SmallTree Lift HIPPS BSCU ne574 Chinese Baobab1 Baobab2 200_event "
    "ImportanceDefault ImportanceNeg"
)


def importances(model):
    values = {
        key: dict(model.importance(name))
        for key, name in {"mif": "birnbaum", "cif": "criticality", "raw": "raw", "rrw": "rrw"}.items()
    }
    values["dif"] = {x: float(1 - model.probabilities[x]) * raw for x, raw in values["raw"].items()}
    return values


@pytest.mark.parametrize("name", QUICK_TREES.split())
def test_aralia(reference_data, name):
    with open(reference_data / "aralia/expected.csv") as file:
        row = next(row for row in csv.DictReader(file) if row["name"] == name)
    model = sr.read(reference_data / f"aralia/{name}.xml")
    assert len(model.system.components) == int(row["events"])
    assert set(model.probabilities.values()) == {sympy.Rational(99, 100)}
    assert model.unreliability() == pytest.approx(float(row["top_probability"]), rel=1e-5, abs=0)
    assert model.system.minimal_failing_sets().count() == int(row["minimal_cuts"])


@pytest.mark.parametrize("name", SMALL_MODELS.split())
def test_open_psa(reference_data, name):
    expected = json.loads((reference_data / "open-psa/expected.json").read_text())[name]
    model = sr.read([reference_data / "open-psa" / file for file in expected["files"]])
    if expected["probability"] is not None:
        tolerance = min(expected.get("abs_tol", 1e-5), expected["probability"] / 5000)
        assert model.unreliability() == pytest.approx(expected["probability"], abs=tolerance)
    cuts = model.system.minimal_failing_sets()
    counts = cuts.counts_by_size()
    assert expected.get("mcs_count") in (None, cuts.count())
    if "mcs" in expected:
        assert set(cuts) == set(map(frozenset, expected["mcs"]))
    for size, count in enumerate(expected.get("mcs_by_order", ()), 1):
        assert counts.get(size, 0) == count
    for order, count in expected.get("mcs_count_up_to_order", {}).items():
        assert sum(n for size, n in counts.items() if size <= int(order)) == count
    found = importances(model) if "importance" in expected else {}
    for event, measures in expected.get("importance", {}).items():
        for key, values in found.items():
            assert values[event] == pytest.approx(measures[key], rel=1e-3), (event, key)


def test_galileo(reference_data):
    for name, expected in json.loads((reference_data / "galileo/expected.json").read_text()).items():
        model = sr.read(reference_data / "galileo" / name, mission_time=1)
        mean = sr.lifetime(model.system, model.laws).mean()
        if isinstance(expected["mttf"], str):
            assert mean == sympy.Rational(expected["mttf"])
            continue
        assert mean.is_Rational
        assert float(mean) == pytest.approx(expected["mttf"], rel=1e-8)
        assert model.unreliability() == pytest.approx(expected["unreliability_at_t1"], rel=1e-8)
        for key, values in importances(model).items():
            published = expected["birnbaum" if key == "mif" else key]
            assert list(values.values()) == pytest.approx(list(map(float, published)), rel=1e-5), (name, key)


def test_every_topology_has_the_spanning_trees_that_kirchhoff_counts(reference_data):
    files = sorted((reference_data / "topologies").glob("*/*.g*ml"))
    assert len(files) == 16
    for path in files:
        if path.suffix == ".gml":
            graph = nx.parse_gml(path.read_text().replace("graph [", "graph [ multigraph 1", 1), label="id")
        else:
            graph = nx.read_graphml(path)
        system = sr.read(path).system
        assert len(system.components) == graph.number_of_edges()
        if len(graph) <= 40 or "Surfnet" in path.name:
            trees = sympy.Matrix(nx.laplacian_matrix(graph, weight=None).toarray()[1:, 1:]).to_DM().det()
            assert system.path_counts()[len(graph) - 1] == trees, path.name
