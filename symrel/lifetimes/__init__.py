"""Laws of lifetimes, a system's lifetime, and repairable systems."""

from symrel.lifetimes.dependent import DependentLifetime
from symrel.lifetimes.families import Erlang, Exponential, Gamma, Weibull
from symrel.lifetimes.formulas import from_hazard, from_survival
from symrel.lifetimes.gaussian import LogNormal, Normal
from symrel.lifetimes.independent import Lifetime
from symrel.lifetimes.law import Law
from symrel.lifetimes.located import Pareto, Uniform
from symrel.lifetimes.mixtures import mixture
from symrel.lifetimes.random_variables import from_random_variable
from symrel.lifetimes.repair import Repairable, repairable, repairable_from_signature
from symrel.lifetimes.signatures import signature_mixture, survival_signature_mixture
from symrel.lifetimes.standby import cold_standby
from symrel.lifetimes.systems import lifetime, order_statistic
from symrel.lifetimes.transforms import residual_life, scaled

__all__ = [
    "DependentLifetime",
    "Erlang",
    "Exponential",
    "Gamma",
    "Law",
    "Lifetime",
    "LogNormal",
    "Normal",
    "Pareto",
    "Repairable",
    "Uniform",
    "Weibull",
    "cold_standby",
    "from_hazard",
    "from_random_variable",
    "from_survival",
    "lifetime",
    "mixture",
    "order_statistic",
    "repairable",
    "repairable_from_signature",
    "residual_life",
    "scaled",
    "signature_mixture",
    "survival_signature_mixture",
]
