"""What both sides are given."""


def probabilities(n, around):
    """Distinct values, so that neither side gains from symmetry."""
    return [around + (i * 37 % 101 - 50) / 1000 for i in range(n)]


def edges(path):
    import networkx as nx

    return list(nx.read_gml(path, label="id").edges)


def grid_edges(n):
    import networkx as nx

    return list(nx.grid_2d_graph(n, n).edges)


def residues(coefficients):
    """Long integers, cut to a size that a comparison of floats tells apart."""
    return [int(coefficient) % 1_000_003 for coefficient in coefficients]
