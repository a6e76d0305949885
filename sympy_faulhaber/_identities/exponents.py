"""The normal form of sums and products of powers.

Bases are split into factors where no branch cut forbids it, and the powers of one base are merged.
Exponents that differ by integers are brought down to the lowest of them that occurs, so no new
pole appears: (n + 1)^(p + 1) becomes (n + 1) (n + 1)^p only beside (n + 1)^p itself.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from sympy import (
    Add,
    Expr,
    Float,
    Function,
    Integer,
    Mul,
    Pow,
    S,
    Symbol,
    default_sort_key,
    exp,
    factor,
    factorint,
)

from .._functions.progression import has_pole
from .._functions.rings import Embedding, as_rational, multiplied_out, multiply, ring_power
from .._kernel.budget import per_call
from .._substitution import build, plug_in
from .linear_forms import linear_root

Powers = dict[Expr, Expr]
"""A product, as the exponent of each base."""

# Factoring is tried only on polynomials this small, where it takes milliseconds.
_FACTOR_TERMS = 40
_FACTOR_DEGREE = 40
_FACTOR_BITS = 200


def collected(expr: Expr) -> Expr:
    """Multiply out, and collect like terms."""
    return _to_a_standstill(expr, False)


def numerator(expr: Expr) -> Expr:
    """The collected expression times its denominators; so it is 0 if the expression is."""
    return _to_a_standstill(expr, True)


@per_call  # a search for the shortest form comes back to the same expressions
def _to_a_standstill(expr: Expr, clear_denominators: bool) -> Expr:
    if expr.is_Rational:
        return expr
    # Multiplying a base out can uncover powers inside it, but seldom more than once.
    for _ in range(4):
        expr, settled = _collect_once(expr, clear_denominators)
        if settled:
            break
    return expr


def _collect_once(expr: Expr, clear_denominators: bool) -> tuple[Expr, bool]:
    embedding = Embedding(expr)
    element = embedding.element(expr)
    factored = [_factors(gen) for gen in embedding.generators]
    if all(f == ((gen, 1),) for f, gen in zip(factored, embedding.generators)):
        return embedding.expression(element), True

    terms = []
    for monomial, coefficient in element.items():
        powers: Powers = defaultdict(lambda: S.Zero)
        for factors, times in zip(factored, monomial):
            for base, exponent in factors if times else ():
                powers[base] += exponent * times
        terms.append((as_rational(coefficient), powers))
    if clear_denominators:
        _clear_denominators([powers for _, powers in terms])
    result = _reassembled(terms)
    return result, result == expr or result.is_Rational


def _clear_denominators(products: list[Powers]) -> None:
    lowest: dict[Expr, int] = {}
    for powers in products:
        for base, exponent in powers.items():
            if exponent.is_Integer and exponent < 0 and not base.is_Rational:
                lowest[base] = min(lowest.get(base, 0), exponent.p)
    for powers in products:
        for base, exponent in lowest.items():
            powers[base] -= exponent


def _whole_part(exponent: Expr) -> tuple[Expr, int]:
    constant = exponent.as_coeff_Add(rational=True)[0]
    whole = constant.p // constant.q
    return exponent - whole, whole


def _reassembled(terms: list[tuple[Expr, Powers]]) -> Expr:
    lowest: dict[tuple[Expr, Expr], int] = {}
    for _, powers in terms:
        for base, exponent in powers.items():
            rest, whole = _whole_part(exponent)
            lowest[base, rest] = min(lowest.get((base, rest), whole), whole)

    # Each term is a core of powers that stay, times natural powers that are multiplied out.
    split = []
    for coefficient, powers in terms:
        core, natural = [], []
        for base, exponent in powers.items():
            rest, whole = _whole_part(exponent)
            if base is S.Zero:
                kept, whole = exponent, 0
            elif base.is_Rational:
                coefficient *= build(Pow, (base, Integer(whole)))
                kept, whole = _modulo_two(rest) if base == -1 else rest, 0
            else:
                low = lowest[base, rest] if rest else min(whole, 0)
                kept, whole = rest + low, whole - low
            if kept:
                core.append((base, kept))
            if whole:
                natural.append((base, whole))
        split.append((frozenset(core), coefficient, natural))

    embedding = Embedding(*{base: None for *_, natural in split for base, _ in natural})
    polynomials = defaultdict(list)
    for key, coefficient, natural in split:
        product = embedding.element(coefficient)
        for base, whole in natural:
            product = multiply(product, ring_power(embedding.element(base), whole))
        polynomials[key].append(product)
    products = []
    for key, parts in polynomials.items():
        polynomial = embedding.expression(embedding.sum(parts))
        front = Mul(*[base**exponent for base, exponent in key])
        products += [_beside_zero_power(front * term) for term in Add.make_args(polynomial)]
    return Add(*products)


def _modulo_two(exponent: Expr) -> Expr:
    """Reduce the exponent of -1."""
    parts = (term.as_coeff_Mul(rational=True) for term in Add.make_args(exponent))
    return Add(*[(c % 2 if rest.is_integer else c) * rest for c, rest in parts])


def _beside_zero_power(term: Expr) -> Expr:
    """0^p is 0 unless p is, so the factors beside it may take p as 0."""
    for zero in Mul.make_args(term):
        if zero.is_Pow and zero.base is S.Zero and zero.exp.is_Symbol:
            others = plug_in(Mul(*set(Mul.make_args(term)) - {zero}), {zero.exp: S.Zero})
            return term if has_pole(others) else zero * others
    return term


@per_call
def _factors(generator: Expr) -> tuple[tuple[Expr, Expr], ...]:
    """A generator as a product of powers of standard bases."""
    if generator is S.ImaginaryUnit:
        return ((S.NegativeOne, S.Half),)
    if generator.is_Pow or isinstance(generator, exp):
        base, exponent = generator.args if generator.is_Pow else (S.Exp1, generator.exp)
        return tuple(_split(base, collected(exponent)))
    if isinstance(generator, Function) and all(isinstance(a, Expr) for a in generator.args):
        args = tuple(map(collected, generator.args))
        generator = generator if args == generator.args else build(generator.func, args)
    return ((generator, S.One),)


def _split(base: Expr, exponent: Expr) -> list[tuple[Expr, Expr]]:
    if base.is_Rational and base:
        primes = {**_primes(base.p), **{q: -times for q, times in _primes(base.q).items()}}
        return [(Integer(q), exponent * times) for q, times in primes.items()]
    if base is S.ImaginaryUnit:
        return [(S.NegativeOne, exponent / 2)]
    if not base.args:
        return [(base, exponent)]
    base = collected(base)
    if base.is_Rational:
        return _split(base, exponent)

    coefficient, factors = factorised(base)
    pieces, inseparable = _split(abs(coefficient), exponent), S.One if coefficient > 0 else -S.One
    for factor_base, times in factors:
        if exponent.is_integer or (factor_base.is_nonnegative and times.is_real):
            inner = multiplied_out(times * exponent)
            pieces += _split(factor_base, inner) if factor_base.is_Atom else [(factor_base, inner)]
        else:
            inseparable *= factor_base**times
    return pieces + ([] if inseparable == 1 else [(multiplied_out(inseparable), exponent)])


def _primes(number: int) -> dict[int, int]:
    if number.bit_length() > _FACTOR_BITS:
        return {abs(number): 1} | ({-1: 1} if number < 0 else {})
    return dict(factorint(number, limit=1000))


def can_factor(polynomial: Expr) -> bool:
    """Whether factoring is sure to be quick."""
    numbers = polynomial.atoms(Integer)
    exponents = [x.exp.as_coeff_Mul(rational=True)[0] for x in polynomial.atoms(Pow, exp)]
    exponents += [x.exp.as_coeff_Add(rational=True)[0] for x in polynomial.atoms(Pow, exp)]
    return (
        len(Add.make_args(polynomial)) <= _FACTOR_TERMS
        and len(polynomial.free_symbols) <= 6
        and all(abs(x.p) <= _FACTOR_DEGREE and x.q <= _FACTOR_DEGREE for x in exponents)
        and all(x.p.bit_length() <= _FACTOR_BITS for x in numbers)
        and polynomial.is_rational_function()
        and not polynomial.atoms(Function, Float)
    )


def factorised(expr: Expr) -> tuple[Expr, list[tuple[Expr, Expr]]]:
    """A rational coefficient and powers of factors, with each factor's sign made standard."""
    is_linear = all(term.as_coeff_Mul()[1].is_Atom for term in Add.make_args(expr))
    product = factor(expr) if not is_linear and can_factor(expr) else expr
    coefficient, factors = S.One, []
    for part in Mul.make_args(product):
        base, times = (part, S.One) if part.is_Rational else part.as_base_exp()
        if part.is_Rational:
            coefficient *= part
            continue
        if times.is_Integer:
            content, base = base.primitive() if base.is_Add else (S.One, base)
            if has_minus_sign(base):
                content, base = -content, -base
            coefficient *= content**times
        factors.append((base, times))
    return coefficient, factors


def roots(expr: Expr) -> list[tuple[Symbol, Expr]] | None:
    """For each factor, a symbol and the value that makes it 0; None if one cannot be solved."""
    each = [linear_root(base) for base, times in factorised(expr)[1] if not times.is_negative]
    found = [point for point in each if point is not None]
    return found if found and len(found) == len(each) else None


def shared_factors(bases: Iterable[Expr]) -> list[Expr]:
    """The factors that would make two different bases 0 at once."""
    counts = Counter(f for base in set(bases) for f, _ in factorised(base)[1] if f.free_symbols)
    return sorted((f for f, count in counts.items() if count > 1), key=default_sort_key)


def has_minus_sign(expr: Expr) -> bool:
    """True for exactly one of x and -x, and for the negative one where assumptions tell."""
    if expr.is_positive or expr.is_negative:
        return bool(expr.is_negative)
    return bool(expr.could_extract_minus_sign())
