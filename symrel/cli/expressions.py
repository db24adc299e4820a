"""A system from its expression, which is parsed and never evaluated."""

import ast
import inspect
import operator
from collections.abc import Callable
from typing import Any

from symrel import systems
from symrel.errors import InputError, brief, check_choice, check_flag
from symrel.size import check_size
from symrel.systems import System


def _network(edges: Any, *arguments: Any, directed: bool = False, **options: Any) -> System:
    is_listed = isinstance(edges, list) and all(isinstance(e, tuple | list) and len(e) == 2 for e in edges)
    if not (is_listed and edges):
        raise InputError(f"network takes a list of edges such as [(1, 2), (2, 3)], not {brief(edges)}")
    check_flag("directed", directed)
    import networkx as nx  # slow to import, and most systems are no graphs

    graph = (nx.DiGraph if directed else nx.Graph)()
    graph.add_edges_from(edges)
    if graph.number_of_edges() < len(edges):
        graph = (nx.MultiDiGraph if directed else nx.MultiGraph)()
        graph.add_edges_from(edges)
    return systems.network(graph, *arguments, **options)


def _range(*bounds: int) -> range:
    check_size("the range", max(map(abs, bounds), default=0), "states")
    return range(*bounds)


_NAMED = "bridge series parallel k_out_of_n consecutive k_within_m weighted_k_out_of_n consecutive_2d"
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(systems, name) for name in [*_NAMED.split(), "from_paths", "from_cuts"]},
    "network": _network,
    "range": _range,
}
_METHODS = ("dual", "given", "substitute")
_OPERATORS = {ast.BitAnd: operator.and_, ast.BitOr: operator.or_}


def parse_system(text: str) -> System:
    """Read calls of the builders, with literals, &, |, ~, and the methods dual, given and substitute.

    A bare word is a label, or an option such as G.
    """
    try:
        tree = ast.parse(text.strip(), mode="eval").body
        if isinstance(tree, ast.Name):
            check_choice("system", tree.id, _FUNCTIONS)
            tree = ast.Call(tree, [], [])
        system = _value(tree)
    except InputError:
        raise
    except SyntaxError as error:
        raise InputError(f"cannot read the system {brief(text)}: {error.msg}") from None
    except (RecursionError, MemoryError):
        raise InputError(f"the expression {brief(text)} is nested too deeply") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"cannot read the system {brief(text)}: {error}") from None
    if not isinstance(system, System):
        raise InputError(f"{brief(text)} is not a system; try 'bridge' or 'consecutive(2, 5)'")
    return system


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=None | int() | float() | str() as value):
            return value
        case ast.Name(id=name):
            return systems.bridge() if name == "bridge" else {"true": True, "false": False}.get(name, name)
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as number)):
            return -number
        case ast.UnaryOp(op=ast.Invert()):
            return ~_system(node.operand)
        case ast.BinOp(op=ast.BitAnd() | ast.BitOr()):
            return _OPERATORS[type(node.op)](_system(node.left), _system(node.right))
        case ast.List() | ast.Set():
            return [_value(item) for item in node.elts]
        case ast.Tuple():
            return tuple(_value(item) for item in node.elts)
        case ast.Dict() if all(node.keys):
            mapping = dict(zip(map(_value, filter(None, node.keys)), map(_value, node.values), strict=True))
            if len(mapping) < len(node.keys):
                raise InputError(f"{brief(ast.unparse(node))} has a key twice")
            return mapping
        case ast.Call(func=ast.Name(id=name)):
            check_choice("system", name, _FUNCTIONS)
            return _call(name, _FUNCTIONS[name], node)
        case ast.Call(func=ast.Attribute(value=owner, attr=name)):
            if isinstance(owner, ast.Name) and owner.id in ("sr", "symrel"):
                return _value(ast.Call(ast.Name(name), node.args, node.keywords))
            check_choice("method", name, _METHODS)
            return _call(name, getattr(_system(owner), name), node)
    raise InputError(f"{brief(ast.unparse(node))} cannot be part of a system's expression")


def _system(node: ast.expr) -> System:
    value = _value(node)
    return value if isinstance(value, System) else systems.series(value)


def _call(name: str, function: Callable[..., Any], node: ast.Call) -> Any:
    arguments = [_value(argument) for argument in node.args]
    options = {keyword.arg or "**": _value(keyword.value) for keyword in node.keywords}
    if len(options) < len(node.keywords):
        raise InputError(f"{name}: an argument is given twice")
    try:
        inspect.signature(function).bind(*arguments, **options)
    except TypeError as error:
        raise InputError(f"{name}: {error}") from None
    return function(*arguments, **options)
