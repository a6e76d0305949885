"""What a rule may be given. Each argument is checked against its annotation, and copied."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, get_args, get_origin

from .facts import Fact
from .polynomials import Atom, Operand, Term, as_term

Body = Annotated[Term, "with one index"]
Check = Callable[[Any], Any]


class Rejected(Exception):
    """A step does not follow by the rule that it names."""


def check_of(kind: Any) -> Check:
    """The function that returns an argument of this kind in a form that cannot change.

    A class must be met exactly, so no lookalike passes. A sequence is a list or a tuple: an
    iterator could show one thing when it is checked, and another when it is used.
    """
    origin, parts = get_origin(kind), get_args(kind)
    if kind == Operand or kind in (Term, Body):
        return lambda x: _closed(as_term(x), binders=kind is Body)
    if kind is object:
        return lambda x: x
    if kind in (Atom, Fact):
        return lambda x: _closed(_exactly(x, kind))
    if origin is Sequence:
        each = check_of(parts[0])
        return lambda x: tuple(map(each, _exactly(x, list, tuple)))
    if origin is tuple:
        first, second = map(check_of, parts)
        return lambda x: (first(_exactly(x, tuple)[0]), second(x[1]))
    if origin is Mapping:
        key, value = map(check_of, parts)
        return lambda x: {key(k): value(v) for k, v in _exactly(x, dict).items()}
    return lambda x: _exactly(x, kind)


def _exactly(x: Any, *kinds: type) -> Any:
    if type(x) not in kinds:
        raise Rejected(f"expected {kinds[0].__name__}, not {type(x).__name__}")
    return x


def _closed(x: Term | Atom | Fact, binders: int = 0) -> Term | Atom | Fact:
    if (x.term if isinstance(x, Fact) else x).reach > binders:
        raise Rejected("expected no index outside its binder")
    return x
