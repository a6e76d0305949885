"""The registry of simplification rules."""

import threading
from contextlib import suppress
from typing import TypeVar

from sympy import Basic, Sum

from .._identities.identities import IDENTITIES, Rule
from .._identities.proved_rewrites import cases
from .._size_limits import WHOLE_CALL, LimitError, effort
from .._solvers.index_ranges import Kept
from .._summation import nests
from .._summation.floats import in_floats_if_given
from .._text import brief, described

R = TypeVar("R", bound=Rule)

_registered: tuple[Rule, ...] = ()
_lock = threading.Lock()


def name_of(rule: Rule) -> str:
    """What derivations and errors call a rule."""
    return str(getattr(rule, "__name__", None) or brief(rule))


def checked(rule: R) -> R:
    """Refuse what cannot be a rule."""
    if not callable(rule) or isinstance(rule, Basic):
        raise TypeError(f"a rule must be a function of one expression, not {described(rule)}")
    return rule


def register_rule(rule: R) -> R:
    """Add a rule to those of `powersumsimp` and `derive`, and return it.

    A rule takes a subexpression and returns an equal replacement, or None. It is used wherever
    it applies, and is taken on trust; so `verify` never uses it.

    >>> from sympy.abc import n
    >>> from sympy_faulhaber import FaulhaberPoly, powersumsimp, register_rule, unregister_rule
    >>> @register_rule
    ... def nicomachus(expr):
    ...     if isinstance(expr, FaulhaberPoly) and expr.args[0] == 3:
    ...         return FaulhaberPoly(1, expr.args[1]) ** 2
    >>> powersumsimp(FaulhaberPoly(3, n))
    FaulhaberPoly(1, n)**2
    >>> unregister_rule(nicomachus)
    """
    global _registered
    with _lock:
        if checked(rule) not in _registered:
            _registered = (*_registered, rule)
    return rule


def unregister_rule(rule: Rule | str) -> None:
    """Remove a rule, given as the function or by its name. A built-in one can be removed too."""
    global _registered
    with _lock:
        kept = tuple(each for each in _registered if rule not in (each, name_of(each)))
        if kept == _registered:
            wanted = rule if isinstance(rule, str) else name_of(rule)
            known = ", ".join(map(name_of, _registered))
            raise ValueError(f"no rule {wanted!r} is registered; the rules are: {known}")
        _registered = kept


def registered_rules() -> tuple[Rule, ...]:
    """Return the rules now registered, the built-in ones first.

    >>> from sympy_faulhaber import registered_rules
    >>> [rule.__name__ for rule in registered_rules()[:3]]
    ['close_sum', 'definition', 'reverse']
    """
    return _registered


@register_rule
def close_sum(expr: Basic) -> Basic | None:
    """Close a `Sum` of a kind that `summation` knows. SymPy's own summation is not asked."""
    if not isinstance(expr, Sum):
        return None
    with suppress(LimitError), effort(WHOLE_CALL):
        result = in_floats_if_given(expr, lambda x: nests.closed_form(x).replace(Kept, Sum))
        return None if result == expr else result
    return None


NORMAL_FORM = (*IDENTITIES, cases)
for _identity in NORMAL_FORM:
    register_rule(_identity)
