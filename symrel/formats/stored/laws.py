"""Laws and copulas, each as its kind and its named parameters."""

from collections.abc import Callable
from typing import Any, NamedTuple

from symrel import lifetimes
from symrel.errors import InputError, brief
from symrel.formats.stored.documents import Node
from symrel.formats.stored.expressions import restore_expression, store_expression
from symrel.formats.stored.systems import restore_system, store_system
from symrel.lifetimes import formulas, mixtures, signatures, standby, transforms
from symrel.size import limit


class Codec(NamedTuple):
    store: Callable[[Any], Any]
    restore: Callable[[Node], Any]


class _Kind:
    """A class, and how each argument of its constructor is stored."""

    def __init__(self, make: type, **fields: Codec) -> None:
        self.make, self.fields = make, fields


def _list_of(codec: Codec) -> Codec:
    return Codec(
        lambda values: [codec.store(value) for value in values],
        lambda node: tuple(codec.restore(item) for item in node.items()),
    )


def _one_of(kinds: dict[str, _Kind]) -> Codec:
    def store(value: Any) -> dict[str, Any]:
        name = next((name for name, kind in kinds.items() if type(value) is kind.make), None)
        if name is None or set(value.parameters) != set(kinds[name].fields):
            raise InputError(f"the JSON format cannot hold {brief(value)}")
        fields = kinds[name].fields.items()
        return {"kind": name} | {field: codec.store(value.parameters[field]) for field, codec in fields}

    def restore(node: Node) -> Any:
        kind = kinds[node.field("kind").choice(kinds)]
        node.fields("kind", *kind.fields)
        arguments = {field: codec.restore(node.field(field)) for field, codec in kind.fields.items()}
        try:
            with node.place.blamed():
                return kind.make(**arguments)
        except InputError:
            raise
        except (TypeError, ValueError, ArithmeticError) as error:
            raise node.place.error(f"the parameters do not fit together: {error}") from None

    return Codec(store, restore)


_LAWS: dict[str, _Kind] = {}
LAW = _one_of(_LAWS)
SYSTEM = Codec(store_system, restore_system)
NUMBER = Codec(store_expression, restore_expression)
_COUNT = Codec(int, lambda node: node.index(limit("states")))
_NUMBERS, _LAW_LIST = _list_of(NUMBER), _list_of(LAW)

_LAWS.update(
    exponential=_Kind(lifetimes.Exponential, rate=NUMBER),
    weibull=_Kind(lifetimes.Weibull, shape=NUMBER, rate=NUMBER),
    gamma=_Kind(lifetimes.Gamma, shape=NUMBER, rate=NUMBER),
    erlang=_Kind(lifetimes.Erlang, shape=NUMBER, rate=NUMBER),
    normal=_Kind(lifetimes.Normal, mean=NUMBER, sd=NUMBER),
    lognormal=_Kind(lifetimes.LogNormal, mu=NUMBER, sigma=NUMBER),
    uniform=_Kind(lifetimes.Uniform, low=NUMBER, high=NUMBER),
    pareto=_Kind(lifetimes.Pareto, shape=NUMBER, scale=NUMBER),
    from_survival=_Kind(formulas.FromSurvival, survival=NUMBER, support=_NUMBERS),
    from_hazard=_Kind(formulas.FromHazard, hazard=NUMBER),
    mixture=_Kind(mixtures.Mixture, laws=_LAW_LIST, weights=_NUMBERS),
    cold_standby=_Kind(standby.ColdStandby, laws=_LAW_LIST),
    scaled=_Kind(transforms.Scaled, law=LAW, factor=NUMBER),
    residual_life=_Kind(transforms.ResidualLife, law=LAW, age=NUMBER),
    signature_mixture=_Kind(signatures.SignatureMixture, signature=_NUMBERS, law=LAW),
    survival_signature_mixture=_Kind(
        signatures.SurvivalSignatureMixture, sizes=_list_of(_COUNT), entries=_NUMBERS, laws=_LAW_LIST
    ),
    lifetime=_Kind(lifetimes.Lifetime, system=SYSTEM, laws=_LAW_LIST),
)
