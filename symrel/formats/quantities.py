"""A component's probability or law, from the named values of a row or of a graph's element."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import sympy

from symrel import lifetimes
from symrel.errors import InputError, brief
from symrel.formats.options import Options
from symrel.formats.sources import Place, suggestion
from symrel.formats.spreadsheets import Numbers, folded

_HEADINGS = {
    "p": "p, reliability, fiabilite, availability, disponibilite, probability of working",
    "q": "q, unreliability, defiabilite, unavailability, indisponibilite, failure probability, "
    "probability of failure, probabilite de defaillance, probabilite de panne",
    "rate": "rate, lambda, λ, failure rate, taux, taux de defaillance, taux de panne",
    "law": "law, distribution, loi",
    "shape": "shape, forme, beta, β",
    "scale": "scale, echelle, eta, η",
    "mean": "mean, mttf, moyenne",
    "sd": "sd, standard deviation, ecart type",
    "mu": "mu, μ",
    "sigma": "sigma, σ",
    "low": "low",
    "high": "high",
}
ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split(", ")}
_LAWS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "exponential": (lifetimes.Exponential, ("rate",)),
    "weibull": (lifetimes.Weibull, ("shape", "rate")),
    "gamma": (lifetimes.Gamma, ("shape", "rate")),
    "erlang": (lifetimes.Erlang, ("shape", "rate")),
    "normal": (lifetimes.Normal, ("mean", "sd")),
    "lognormal": (lifetimes.LogNormal, ("mu", "sigma")),
    "uniform": (lifetimes.Uniform, ("low", "high")),
    "pareto": (lifetimes.Pareto, ("shape", "scale")),
}
_LAW_SPELLINGS = {
    "exp": "exponential",
    "exponentielle": "exponential",
    "normale": "normal",
    "lognormale": "lognormal",
    "uniforme": "uniform",
}
_NO_VALUE = ("", "-", "–", "—", "na", "n/a")
_MULTIPLE = re.compile(r"\bfit\b|ppm|fpmh|million|‰|[02-9]|1\d", re.IGNORECASE)


class Record(NamedTuple):
    """A component's texts, by heading."""

    label: Hashable
    place: Place
    texts: Mapping[str, str]


def choose_columns(
    headings: Sequence[str], options: Options, place: Place, roles: Mapping[str, str] = ROLES
) -> dict[str, str]:
    """The heading for each role. A choice of the caller's replaces all the others of its kind."""
    columns = {}
    for role, name in options.columns.items():
        matches = [x for x in headings if x == name] or [x for x in headings if folded(x) == folded(name)]
        if len(matches) != 1:
            problem = "more than one" if matches else "no"
            raise place.error(
                f"{problem} column or attribute is named {brief(name)}, among {brief(list(headings))}"
            )
        columns[role] = matches[0]
    taken = {*columns, *(("p", "q") if {"p", "q"} & set(columns) else ())}
    chosen = set(columns.values())
    for heading in headings:
        role = roles.get(folded(heading), "")
        if role and role not in taken and heading not in chosen:
            if role in columns:
                raise place.error(f"both {brief(columns[role])} and {brief(heading)} give the {role}")
            columns[role] = heading
    for heading in columns.values():
        unit = "".join(re.findall(r"[(\[].*", heading[:200]))
        if _MULTIPLE.search(unit):
            raise place.error(f"the unit of {brief(heading)} is not converted; give the plain values")
    return columns


def read_records(
    records: Sequence[Record], columns: Mapping[str, str], delimiter: str = ""
) -> tuple[dict[Hashable, Any], dict[Hashable, Any]]:
    """The probabilities of working and the laws. Each record must give one or the other."""
    numeric = [heading for role, heading in columns.items() if role != "law"]
    numbers = Numbers((record.texts.get(x, "") for record in records for x in numeric), delimiter)
    probabilities, laws = {}, {}
    for label, place, texts in records:
        given = {role: texts[x] for role, x in columns.items() if texts.get(x, "").lower() not in _NO_VALUE}
        with place.blamed():
            if not given:
                raise InputError(f"there is no value for {' or '.join(map(brief, columns.values()))}")
            name = given.pop("law", None)
            values = {
                role: numbers.read(text + "%" * ("%" in columns[role] and "%" not in text), role)
                for role, text in given.items()
            }
            if "p" in values or "q" in values:
                probabilities[label] = _probability(values, given)
            if name or values:
                laws[label] = _law(name, values)
    return probabilities, laws


def _probability(values: dict[str, sympy.Rational], texts: Mapping[str, str]) -> sympy.Rational:
    for role in ("p", "q"):
        if not 0 <= values.get(role, 0) <= 1:
            hint = "; a percentage needs a % sign, here or in the heading" if 1 < values[role] <= 100 else ""
            raise InputError(f"{role} must lie in [0, 1], not {brief(texts[role])}{hint}")
    p, q = values.pop("p", None), values.pop("q", None)
    if p is not None and q is not None and p + q != 1:
        raise InputError(
            f"p = {texts['p']} and q = {texts['q']} do not add up to 1; "
            "choose one with `probability` or `failure_probability`"
        )
    return 1 - q if p is None else p


def _law(name: str | None, values: dict[str, sympy.Rational]) -> Any:
    if name is None and set(values) not in ({"rate"}, {"mean"}):
        raise InputError(f"{_listed(values)} can describe several laws; name one in a column 'law'")
    key = folded(name or "exponential").replace(" ", "")
    key = _LAW_SPELLINGS.get(key, key)
    if key not in _LAWS:
        raise InputError(f"unknown law {brief(name)}{suggestion(key, _LAWS)}; choose from {', '.join(_LAWS)}")
    make, parameters = _LAWS[key]
    for inverse in ("scale", "mean") if key == "exponential" else ("scale",):
        if "rate" in parameters and "rate" not in values and inverse in values:
            if values[inverse] <= 0:
                raise InputError(f"the {inverse} must be positive, not {values[inverse]}")
            values["rate"] = 1 / values.pop(inverse)
    if key == "normal" and set(values) == {"mu", "sigma"}:
        parameters = ("mu", "sigma")
    if set(values) != set(parameters):
        raise InputError(f"the {key} law takes {_listed(parameters)}, but the row has {_listed(values)}")
    return make(*(values[parameter] for parameter in parameters))


def _listed(names: Iterable[str]) -> str:
    return " and ".join(names) or "nothing"
