"""Copulas, and the reliability of a system whose components they join."""

from symrel.dependence.archimedean import Clayton, Frank, Gumbel
from symrel.dependence.copula import Copula, SurvivalCopula
from symrel.dependence.distortions import Distortion, distortion
from symrel.dependence.elementary import FGM, Comonotone, Countermonotone, Independence, MarshallOlkin
from symrel.dependence.elliptical import Gaussian, Student
from symrel.dependence.formulas import Archimedean, FormulaCopula, UndefinedCopula

__all__ = [
    "FGM",
    "Archimedean",
    "Clayton",
    "Comonotone",
    "Copula",
    "Countermonotone",
    "Distortion",
    "FormulaCopula",
    "Frank",
    "Gaussian",
    "Gumbel",
    "Independence",
    "MarshallOlkin",
    "Student",
    "SurvivalCopula",
    "UndefinedCopula",
    "distortion",
]
