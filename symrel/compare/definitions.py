"""Each stochastic order as inequalities between the curves of two laws."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import sympy
from sympy import S

from symrel.algebra.symbols import t
from symrel.compare.curves import Curves, common_clock
from symrel.compare.scope import AFTER_ZERO, Conditions, second_time
from symrel.lifetimes.law import Law
from symrel.proof.criteria import Criterion, inequality
from symrel.proof.kernel.statement import Condition
from symrel.proof.verdict import Claim, UndecidedError


class Pair:
    """Two laws, and what it means that the first is the smaller. The laws have no atoms."""

    def __init__(self, first: Law, second: Law, conditions: Conditions) -> None:
        self._laws, self._conditions = (first, second), conditions
        self.is_signed = first._is_signed or second._is_signed
        # The orders that do not involve means are the same on any clock.
        self._clock = t if self.is_signed else common_clock(self._laws)
        self._x, self._y = (Curves(law, signed=self.is_signed, clock=self._clock) for law in self._laws)

    def criteria(self, order: str) -> Iterator[Criterion]:
        """Criteria that are each the same as the order, which is not "cx"."""
        if order == "lr":
            yield from self._density_criteria()
            return
        remark, claims = {
            "st": ("Compare the survival functions.", self._survivals),
            "hr": ("Compare the hazards.", self._hazards),
            "rh": ("Compare the reversed hazards.", self._reversed_hazards),
            "mrl": ("Compare the mean residual lives.", self._residual_lives),
            "icx": ("Compare the integrals of the survival functions from t on.", self._tail_areas),
            "mean": ("Compare the means.", self.means),
        }[order]
        yield Criterion(remark, claims)

    def single_crossing(self) -> Iterator[Criterion]:
        """A sufficient criterion for the icx order, by Karlin and Novikoff's cut."""

        def claims() -> list[Claim]:
            x, y = (curves.factored_density for curves in self._integrable)
            inside = self._x.inside
            positive = (inequality(f.rest, ">", 0, [*self._conditions, *inside]) for f in (x, y))
            return [
                *self.means(),
                self._at_all_times(x.bend * y.rest**2, y.bend * x.rest**2, inside),
                *positive,
            ]

        if self._x.is_smooth and self._y.is_smooth and self._laws[0]._support == self._laws[1]._support:
            remark = "The means are ordered, and the ratio of the densities is log-concave."
            yield Criterion(remark, claims, necessary=False)

    def means(self, sign: str = "<=") -> list[Claim]:
        x, y = self._integrable
        return [inequality(x.mean, sign, y.mean, self._conditions)]

    def _at_all_times(self, left: sympy.Expr, right: sympy.Expr, also: Iterable[Condition] = ()) -> Claim:
        times = () if self.is_signed else (AFTER_ZERO,)
        return inequality(left, "<=", right, dict.fromkeys([*self._conditions, *times, *also]))

    def _on_clock(self, left: sympy.Expr, right: sympy.Expr, *, densities: bool = True) -> Claim:
        if self._clock != t:
            left, right = (side.xreplace({t: self._clock}) for side in (left, right))
        jumps = [*self._x.off_jumps(), *self._y.off_jumps()] if densities else []
        return self._at_all_times(left, right, jumps)

    @property
    def _may_never_fail(self) -> bool:
        """If so, the orders that are read from densities must also hold at the time ∞."""
        return self._x.may_never_fail or self._y.may_never_fail

    def _survivals(self) -> list[Claim]:
        return [self._on_clock(self._x.survival, self._y.survival, densities=False)]

    def _hazards(self) -> list[Claim]:
        x, y = self._x, self._y
        if x.hazard is not None and y.hazard is not None:
            return [self._on_clock(y.hazard, x.hazard)]
        return [self._on_clock(y.density * x.survival, x.density * y.survival)]

    def _reversed_hazards(self) -> list[Claim]:
        x, y = self._x, self._y
        at_infinity = self._survivals() if self._may_never_fail else []
        return [self._on_clock(x.density * y.cdf, y.density * x.cdf), *at_infinity]

    def _density_criteria(self) -> Iterator[Criterion]:
        ends = list(zip(self._laws[0]._support, self._laws[1]._support, strict=True))
        is_smooth = self._x.is_smooth and self._y.is_smooth
        if is_smooth and not any(a != b and self._laws[0]._positives.at_most(b, a) for a, b in ends):
            yield Criterion("Compare the logarithmic derivatives of the densities.", self._density_slopes)
        if not is_smooth or any(a != b for a, b in ends):
            yield Criterion("Compare the ratio of the densities at two times.", self._density_ratios)

    def _density_slopes(self) -> list[Claim]:
        x, y = self._x.factored_density, self._y.factored_density
        ends = zip(self._laws[0]._support, self._laws[1]._support, strict=True)
        return [
            self._on_clock(x.slope * y.rest, y.slope * x.rest),
            *(
                inequality(a, "<=", b, self._conditions)
                for a, b in ends
                if not self._laws[0]._positives.at_most(a, b)
            ),
            *(self._hazards() if self._may_never_fail else []),
        ]

    def _density_ratios(self) -> list[Claim]:
        s = second_time(self._laws, self._conditions)
        x, y = self._x, self._y
        before_x, before_y = (curves.density.xreplace({t: s}) for curves in (x, y))
        times = [Condition(s, "<", t), *([] if self.is_signed else [Condition(s, ">", S.Zero)])]
        times += [jump for curves in (x, y) for time in (s, t) for jump in curves.off_jumps(time)]
        at_infinity = self._hazards() if self._may_never_fail else []
        return [self._at_all_times(x.density * before_y, before_x * y.density, times), *at_infinity]

    @cached_property
    def _integrable(self) -> list[Curves]:
        for law in self._laws:
            if law._tail_index in (None, 1):
                raise UndecidedError(f"the mean of {law} is not known to be finite")
        return [Curves(law, signed=self.is_signed) for law in self._laws]

    def _residual_lives(self) -> list[Claim]:
        x, y = self._integrable
        return [self._at_all_times(x.tail_area * y.survival, y.tail_area * x.survival)]

    def _tail_areas(self) -> list[Claim]:
        x, y = self._integrable
        return [self._at_all_times(x.tail_area, y.tail_area)]
