"""A component's probability or law, from the named values of a row or of a graph's element."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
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
_MULTIPLE = re.compile(r"\b(fit|kh|pcm)\b|ppm|fpmh|mill[ie]|thousand|hundred|‰|[02-9]|1\d")
_TIME_UNITS = (
    *("s|sec\\w*", "min\\w*", "h|hrs?|hours?|heures?", "d|j|days?|jours?", "weeks?|semaines?"),
    *("months?|mois", "y|yrs?|years?|ans?|annees?"),
)
# What turns a heading into its opposite, as in "P(failure)", "R (1-R)" and a p with a bar.
_COMPLEMENT = "|1 ?[-−]|[\u0304\u0305¬]|\\b(not|non|no)\\b"
_OPPOSITES = {
    "p": r"fail|fault|down|loss|outage|\b(un|in|de)(rel|avail|dispo|fiab)|defa|panne|echec|\b[qf]\b",
    "q": r"succe|work|surv|fonctionn|marche|\b(up|ok|[pr])\b|\b(reliab|avail|fiab|dispo)",
}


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
    _check_remarks(columns, chosen, place)
    return columns


def _check_remarks(columns: Mapping[str, str], chosen: set[str], place: Place) -> None:
    """What `folded` drops from a heading must not change its meaning."""
    timed: dict[str, str] = {}
    for role, heading in columns.items():
        text = re.sub("[\u0300-\u0303]", "", unicodedata.normalize("NFKD", heading[:200].casefold()))
        remark = "".join(re.findall(r"[(\[\u0304\u0305¬].*", text))
        if role in _OPPOSITES and heading not in chosen and re.search(_OPPOSITES[role] + _COMPLEMENT, remark):
            raise place.error(either_probability(heading))
        if _MULTIPLE.search(remark):
            raise place.error(f"the unit of {brief(heading)} is not converted; give the plain values")
        if role not in _OPPOSITES:
            timed |= {unit: heading for unit in _TIME_UNITS if re.search(rf"\b({unit})\b", remark)}
    if len(set(timed.values())) > 1:
        first, second, *_ = dict.fromkeys(timed.values())
        raise place.error(f"{brief(first)} and {brief(second)} have different units, which are not converted")


def either_probability(heading: str) -> str:
    return (
        f"{brief(heading)} can be the probability of working or of failure; call it p or q, "
        "or choose it with `probability` or `failure_probability`"
    )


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
            if delimiter == ",":
                _check_unsplit(texts, numeric)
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


def _check_unsplit(texts: Mapping[str, str], numeric: Sequence[str]) -> None:
    """Between commas, a decimal comma makes two cells of one number, and can go unseen in a spare column."""
    for (heading, whole), (following, rest) in pairwise(texts.items()):
        if heading not in numeric or not whole.isdigit():
            continue
        is_tail = re.fullmatch(r"0\d+%?", rest) or (
            following not in numeric and re.fullmatch(r"\d+(%|[eE][+-]?\d+)" + "?" * (whole == "0"), rest)
        )
        if is_tail:
            raise InputError(
                f"{brief(f'{whole},{rest}')} can be one number or two; with decimal commas, separate the "
                f"cells by semicolons, or else write {whole[:20]}.0"
            )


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
