"""What SymPy's assumptions may know of a power sum."""

from sympy import Expr, Function, S

from .progression import Progression


class PowerSumFacts(Function):
    """A function of (p, n, h, d) or (p, n). Each fact is proved from the arguments, or is None."""

    @property
    def _progression(self) -> Progression:
        return Progression(*(*self.args, S.One, S.One)[:4])

    def _with(self, **changes: Expr) -> Expr:
        return self.func(*self._progression._replace(**changes)[: len(self.args)])

    def _is_closed_under(self, fact: str) -> bool | None:
        """Whether the arguments lie in a ring, where a natural power keeps the value."""
        progression = self._progression
        return (progression.is_natural and all(getattr(a, fact) for a in progression)) or None

    def _has_positive_terms(self) -> bool:
        p, n, h, d = self._progression
        whole = n.is_integer and n.is_nonnegative
        return bool(whole and p.is_real and h.is_positive and d.is_nonnegative)

    def _eval_is_integer(self) -> bool | None:
        return self._is_closed_under("is_integer")

    def _eval_is_rational(self) -> bool | None:
        return self._is_closed_under("is_rational")

    def _eval_is_finite(self) -> bool | None:
        return self._is_closed_under("is_finite")

    def _eval_is_real(self) -> bool | None:
        p, n, h, d = self._progression
        zeta_values = p.is_real and h.is_positive and d.is_positive and n.is_nonnegative
        return self._is_closed_under("is_real") or zeta_values or self._has_positive_terms() or None

    def _eval_is_nonnegative(self) -> bool | None:
        p, n, h, d = progression = self._progression
        signed = (h.is_nonnegative and d.is_nonnegative) or (p.is_even and h.is_real and d.is_real)
        if signed and progression.is_natural and n.is_integer and n.is_nonnegative:
            return True
        return self._has_positive_terms() or None

    def _eval_is_extended_positive(self) -> bool | None:
        if self._has_positive_terms() and self.args[1].is_positive:
            return True
        return super()._eval_is_extended_positive() if self._is_quick_number() else None

    def _eval_is_extended_negative(self) -> bool | None:
        return super()._eval_is_extended_negative() if self._is_quick_number() else None

    def _is_quick_number(self) -> bool:
        """Whether SymPy may find the sign by evaluating, as it does while it builds expressions."""
        return bool(self.is_number and (abs(self.args[0]) - 1000).is_nonpositive)

    def _eval_conjugate(self) -> Expr | None:
        if self._progression.is_natural:
            return self.func(*[arg.conjugate() for arg in self.args])
        return self if self.is_real else None
