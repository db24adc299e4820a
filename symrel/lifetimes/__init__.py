"""Laws of lifetimes, a system's lifetime, and repairable systems."""

from symrel.lifetimes.families import Erlang, Exponential, Gamma, Weibull
from symrel.lifetimes.formulas import from_hazard, from_survival
from symrel.lifetimes.law import Law
from symrel.lifetimes.located import LogNormal, Normal, Pareto, Uniform
from symrel.lifetimes.mixtures import mixture
from symrel.lifetimes.random_variables import from_random_variable
from symrel.lifetimes.standby import cold_standby
from symrel.lifetimes.transforms import residual_life, scaled

__all__ = [
    "Erlang",
    "Exponential",
    "Gamma",
    "Law",
    "LogNormal",
    "Normal",
    "Pareto",
    "Uniform",
    "Weibull",
    "cold_standby",
    "from_hazard",
    "from_random_variable",
    "from_survival",
    "mixture",
    "residual_life",
    "scaled",
]
