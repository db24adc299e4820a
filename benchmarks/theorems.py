"""The claims of the theses, and sweeps of conjectures."""

import tempfile
from pathlib import Path

from symrel.theorems import at_most, conjecture, systems, vectors, verify


def bench_every_claim() -> str:
    """every claim of the five theses and its repair, on all cores"""
    return repr(verify()).splitlines()[-1]


def bench_every_claim_alone() -> str:
    """the same in one process"""
    return repr(verify(workers=1)).splitlines()[-1]


def bench_sweep_of_order_six() -> str:
    """the signature of the dual is the reverse, for all 16,143 coherent systems of order 6, on all cores"""
    return verify(conjecture(lambda S: S.dual().signature() == S.signature()[::-1], {"S": systems(6)})).status


def bench_sweep_overhead() -> str:
    """100,000 trivial points with a checkpoint, on all cores"""
    guess = conjecture(lambda x: sum(x) < 50, {"x": vectors(range(10), 5)})
    with tempfile.TemporaryDirectory() as folder:
        return verify(guess, checkpoint=Path(folder, "sweep.json")).status


def bench_shrinking() -> object:
    """a random counterexample of 12 components, shrunk"""
    over = {"n": range(12, 0, -1), "S": lambda n: systems(n, sample=20)}
    return verify(conjecture(lambda S: at_most(S.reliability("1/2"), "1/2"), over)).counterexample
