"""Print a system's paths, cuts, reliability polynomial, importances and signature."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import sympy

from symrel.algebra import symbols
from symrel.algebra.numbers import read_probability
from symrel.cli.expressions import parse_system
from symrel.cli.sections import Section, as_json, as_latex, as_text
from symrel.display.tables import Table
from symrel.errors import SymrelError, TooLargeError
from symrel.size import limit, limits
from symrel.systems import System

_SHARE_OF_WORK = 20  # a section gets this fraction of the limit on operations, so that none holds up the rest


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("system", help="such as bridge, 'consecutive(2, 5)' or 'series(1, parallel(2, 3))'")
    numbers = parser.add_mutually_exclusive_group()
    numbers.add_argument("--p", help="every component's probability of working, such as 0.9 or 9/10")
    numbers.add_argument("--q", help="every component's probability of failure, such as 1e-20")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--latex", action="store_true", help="write LaTeX, for a document that loads amsmath")
    output.add_argument("--json", action="store_true", help="write JSON")


def run(options: argparse.Namespace) -> int:
    system = parse_system(options.system)
    p = None
    if options.p is not None:
        p = read_probability(options.p, "--p")
    elif options.q is not None:
        p = 1 - read_probability(options.q, "--q")
    write = as_json if options.json else as_latex if options.latex else as_text
    for block in write(_sections(system, p)):
        print(block, flush=True)
    return 0


def _sections(system: System, p: sympy.Rational | None) -> Iterator[Section]:
    is_coherent = system.is_coherent  # compiles the system, so that a refusal comes before any output
    yield Section("system", "System", system)
    yield Section("components", "Components", list(system.components))
    yield Section("coherent", "Coherent", is_coherent)
    if p is not None:
        yield Section("p", "p", p)
        yield Section("reliability", "Reliability", _at(system.reliability, p))
        yield Section("unreliability", "Unreliability", _at(system.unreliability, p))
    yield _section("minimal_paths", "Minimal paths", system.minimal_paths)
    yield _section("minimal_cuts", "Minimal cuts", system.minimal_cuts)
    yield _section("polynomial", "Reliability polynomial", lambda: system.reliability(symbols.p))
    yield _section("signature", "Signature", system.signature)
    yield _section("importance", "Importance", lambda: _importances(system, p))


def _section(key: str, title: str, compute: Callable[[], Any]) -> Section:
    try:
        with limits(operations=max(1, limit("operations") // _SHARE_OF_WORK)):
            return Section(key, title, compute())
    except TooLargeError as error:
        return Section(key, title, None, str(error).partition(", past the limit")[0])
    except SymrelError as error:
        return Section(key, title, None, str(error))


def _at(measure: Callable[..., Any], p: sympy.Rational) -> Any:
    """Exact where that is quick, and otherwise a float."""
    with suppress(TooLargeError), limits(operations=max(1, limit("operations") // _SHARE_OF_WORK)):
        return measure(p)
    return measure(**_as_floats(p))


def _as_floats(p: sympy.Rational) -> dict[str, float]:
    return {"p": float(p)} if 2 * p < 1 else {"q": float(1 - p)}


def _importances(system: System, p: sympy.Rational | None) -> Table:
    """The measures that are defined for this system, and within the limits."""
    requests: dict[str, dict[str, Any]] = {"birnbaum": {"p": symbols.p}}
    if p is not None:
        requests = {
            name: _as_floats(p) for name in ("birnbaum", "criticality", "fussell_vesely", "raw", "rrw")
        }
    requests |= {"structural": {}, "barlow_proschan": {}}
    columns, refusals = {}, []
    for measure, arguments in requests.items():
        try:
            columns[measure] = list(system.importance(measure=measure, **arguments).values())
        except SymrelError as error:
            refusals.append(error)
    if not columns:
        raise refusals[0]
    return Table(("component", *columns), zip(system.components, *columns.values(), strict=True))
