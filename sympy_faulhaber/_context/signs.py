"""Show that a term in normal form is nonzero, nonnegative or positive."""

from .._algebra.equations import (
    backwards,
    chain,
    clash,
    nonzero_factor,
    product_is_nonzero,
    refuted,
    times,
)
from .._algebra.factors import constant, factorisation, is_affine, quotient, slope
from .._algebra.fourier_motzkin import absurdity
from .._kernel import axioms
from .._kernel.facts import Fact, Relation, nonnegative, nonzero, positive, real, zero
from .._kernel.polynomials import ONE, SORTS, Atom, Head, Monomial, Term, as_term
from .._kernel.rules import Theorem, add_inequalities, assume, axiom, congruence, convert, cut
from .._kernel.terms import as_atom, coefficients, sort_of
from .._theories.context import Context
from .._theories.floors import integer_part
from .._theories.inverses import by_algebra, cleared, conjugate
from .._theories.levels import implication
from .._theories.table import THEORIES

_HIGHEST_DEGREE = 8
_MOST_MONOMIALS = 40
_MOST_FACTORED = 8


def establish(context: Context, fact: Fact) -> Theorem | None:
    """The fact as a theorem, or None."""
    if fact.relation is Relation.ZERO:
        return by_algebra(context, fact.term) if context.equations else None
    if fact.relation is Relation.NONZERO:
        return _nonzero(context, fact.term)
    if is_affine(fact.term):
        return _by_elimination(context, fact)
    return (
        _by_elimination(context, fact) or _by_monotony(context, fact) or _by_factors(context, fact)
    )


def _by_monotony(context: Context, fact: Fact) -> Theorem | None:
    found = implication(context, fact)
    premise = found and context.holds(found[0])
    return cut(found[1], [premise]) if found and premise else None


def _by_elimination(context: Context, fact: Fact) -> Theorem | None:
    if theorem := _by_one_row(context, fact):
        return theorem
    if len(fact.term.numerators) > _MOST_MONOMIALS or _is_unbounded(context, fact):
        return None
    denial = assume(fact.negation)
    sides = [denial, backwards(denial)] if fact.relation is Relation.NONZERO else [denial]
    rows = [add_inequalities([(1, x)]) for x in sides] if sides[1:] else sides
    absurd = absurdity(_with_relevant_rows(context, rows))
    return absurd and refuted(fact.negation, absurd)


def _with_relevant_rows(context: Context, rows: list[Theorem]) -> list[Theorem]:
    """With the known inequalities and the lemmas that a chain of monomials ties to them."""
    unused, seen = list(context.inequalities.values()), set[Monomial]([()])
    for row in rows:
        for monomial in [each for each in row.term.numerators if each not in seen]:
            seen.add(monomial)
            rows += [each for each in unused if monomial in each.term.numerators]
            unused = [each for each in unused if monomial not in each.term.numerators]
            rows += _lemmas(context, monomial)
    return rows


def _by_one_row(context: Context, fact: Fact) -> Theorem | None:
    """The commonest success: a known inequality differs from this one by a number."""
    row = context.inequalities.get(fact.term - constant(fact.term))
    if row is None:
        return None
    slack = fact.term - row.term
    is_weak = fact.relation is Relation.NONNEGATIVE
    margin = nonnegative(slack) if is_weak or not slack else positive(slack)
    if not margin.truth:
        return None
    found = add_inequalities([(1, row), (1, assume(margin))])
    if fact.relation is Relation.NONZERO and found.fact.relation is Relation.POSITIVE:
        return refuted(fact.negation, clash(found, assume(fact.negation)))
    return found if found.fact == fact else None


def _is_unbounded(context: Context, fact: Fact) -> bool:
    """A quick test for the commonest failure: a variable that nothing holds back."""
    is_one_sided = fact.relation is not Relation.NONZERO
    for monomial, c in fact.term.numerators.items():
        if len(monomial) != 1 or monomial[0][1] != 1 or monomial[0][0].head not in SORTS:
            continue
        x = monomial[0][0]
        if not is_one_sided and x.head is Head.INTEGER and abs(c) != 1:
            continue
        terms = [fact.term, *context.inequalities]
        if any(x in arg.atoms for term in terms for atom in term.generators for arg in atom.args):
            continue
        signs = [term.numerators.get(monomial, 0) * c for term in context.inequalities]
        in_products = any(
            each != monomial and x in dict(each) for term in terms for each in term.numerators
        )
        if not in_products and not any(sign > 0 if is_one_sided else sign for sign in signs):
            return True
    return False


def _nonzero(context: Context, term: Term) -> Theorem | None:
    if term in context.nonzeros:
        return context.nonzeros[term]
    if is_affine(term) and (theorem := _by_one_row(context, nonzero(term))):
        return theorem
    content, parts = factorisation(term)
    if parts == ((term, 1),):
        return _nonzero_irreducible(context, term)
    known = [assume(nonzero(content))]
    for factor, multiplicity in parts:
        if (theorem := context.holds(nonzero(factor))) is None:
            return _by_elimination(context, nonzero(term)) if len(parts) > 1 else None
        known.append(_nonzero_natural_power(theorem, multiplicity))
    return product_is_nonzero(known)


def _nonzero_natural_power(base: Theorem, n: int) -> Theorem:
    if n == 1:
        return base
    half = _nonzero_natural_power(base, n // 2)
    return product_is_nonzero([half, half, base] if n % 2 else [half, half])


def _nonzero_irreducible(context: Context, term: Term) -> Theorem | None:
    atom = as_atom(term)
    if atom and (theorem := THEORIES[atom.head].nonzero(context, atom)):
        return theorem
    if atom and atom.head in (Head.POW, Head.INV, Head.RGAMMA):
        return None
    if theorem := _by_elimination(context, nonzero(term)):
        return theorem
    for method in (_off_the_integers, _off_the_real_axis, _without_real_roots):
        if theorem := method(context, term):
            return theorem
    if other := conjugate(context, term):
        norm = context.holds(nonzero(term * other))
        return norm and nonzero_factor(term, other, norm)
    scale, numerator, rewrite = cleared(context, term)
    parts = [context.holds(nonzero(x)) for x in (scale, numerator)] if rewrite.term else [None]
    known = [part for part in parts if part]
    return convert(product_is_nonzero(known), rewrite) if len(known) == 2 else None


def _off_the_integers(context: Context, term: Term) -> Theorem | None:
    """What is known to be no integer is not 0."""
    rest = term - integer_part(term)
    for known, theorem in context.nonzeros.items():
        for atom in (x for x in known.generators if x.head is Head.FLOOR):
            for sign in (x for x in (1, -1) if atom.args[0] == x * rest):
                denial = times(sign, assume(zero(term)))
                gap = chain(denial, backwards(congruence(atom, {0: denial})))
                if known in (gap.term, -gap.term):
                    return refuted(
                        zero(term), clash(theorem, gap if known == gap.term else backwards(gap))
                    )
    return None


def _without_real_roots(context: Context, term: Term) -> Theorem | None:
    """a x^2 + b x + c is a (x + b/2a)^2 and a rest, which may have the sign of a."""
    parts = coefficients(term, term.generators[0]) if len(term.generators) == 1 else None
    if len(parts or ()) != 3:
        return None
    c, b, a = map(constant, parts or ())
    square = b * b < 4 * a * c and context.axiom(
        axioms.square, term.generators[0].term + b / (2 * a)
    )
    denial = assume(zero(term))
    return refuted(denial.fact, convert(square, times(-1 / a, denial))) if square else None


def _off_the_real_axis(context: Context, term: Term) -> Theorem | None:
    """(-1)^e is neither 1 nor -1 if e is no integer."""
    root = as_atom(term - constant(term))
    if not (root and root.head is Head.POW and root.args[0] == -ONE and abs(constant(term)) == 1):
        return None
    differs = context.axiom(axioms.root_of_unity, 2 * root.args[1])
    raised = axiom(axioms.integer_power_of_power, *root.args, 2)
    return differs and nonzero_factor(term, root.term - constant(term), convert(differs, raised))


def _by_factors(context: Context, fact: Fact) -> Theorem | None:
    """Over a common denominator, one factor has a known sign and so has the rest."""
    if len(fact.term.numerators) > _MOST_FACTORED:
        return None
    scale, numerator, rewrite = cleared(context, fact.term)
    if rewrite.term:
        pair = scale, numerator
    else:
        parts = factorisation(fact.term)[1]
        if len(parts) == 1 and parts[0][1] == 1:
            return None
        first = parts[0][0] ** 2 if parts[0][1] > 1 else parts[0][0]
        pair = first, quotient(fact.term, first)
        if pair[1].number is not None:
            return _square(context, fact, parts[0][0])
    is_strict = fact.relation is Relation.POSITIVE
    row = axioms.positive_product if is_strict else axioms.nonnegative_product
    for sign in (1, -1):
        if theorem := context.axiom(row, pair[0] * sign, pair[1] * sign):
            return convert(theorem, rewrite)
    return None


def _square(context: Context, fact: Fact, root: Term) -> Theorem | None:
    c = quotient(fact.term, root * root).number or 0
    square = context.axiom(axioms.square, root)
    if c <= 0 or not square or fact.relation is Relation.POSITIVE:
        return None
    return add_inequalities([(c, square)])


def _lemmas(context: Context, monomial: Monomial) -> list[Theorem]:
    """Inequalities on a monomial that the elimination cannot see for itself."""
    if monomial not in context.lemmas:
        context.lemmas[monomial] = []
        degree = sum(e for _, e in monomial)
        if degree == 1:
            found = THEORIES[monomial[0][0].head].bounds(context, monomial[0][0]) or ()
        else:
            found = _on_product(context, monomial) if degree <= _HIGHEST_DEGREE else []
        context.lemmas[monomial] = [each for each in found if each]
    return context.lemmas[monomial]


def _on_product(context: Context, monomial: Monomial) -> list[Theorem | None]:
    """Products of bounds on the factors (G. McCormick, 1976), and that a square is nonnegative."""
    whole, first = Term({monomial: 1}), as_term(monomial[0][0])
    if sort_of(whole) is Head.COMPLEX and not context.holds(real(first)):
        return []
    found: list[Theorem | None] = []
    if all(e % 2 == 0 for _, e in monomial):
        found.append(
            context.axiom(axioms.square, Term({tuple((x, e // 2) for x, e in monomial): 1}))
        )
    for x in _bounds(context, first):
        if len(monomial) == 1:
            found.append(_nonnegative_power(context, x.term, monomial[0][1]))
        for y in _bounds(context, quotient(whole, first)):
            is_strict = x.relation is y.relation is Relation.POSITIVE
            row = axioms.positive_product if is_strict else axioms.nonnegative_product
            found.append(context.axiom(row, x.term, y.term))
    return found


def _nonnegative_power(context: Context, x: Term, n: int) -> Theorem | None:
    product = base = context.holds(nonnegative(x))
    is_real = context.holds(real(x))
    for _ in range(n - 1):
        if product and base and is_real:
            instance = axiom(axioms.nonnegative_product, x, product.term)
            product = cut(instance, [base, is_real, product])
    return product


def _bounds(context: Context, x: Term) -> list[Fact]:
    """The sharpest of a few bounds that say on which side of 0 a term lies."""
    for signed in (x, -x):
        if context.holds(nonnegative(signed)):
            sharper = [nonnegative(signed - 1), positive(signed)]
            return [next(filter(context.holds, sharper), nonnegative(signed))]
    return []


def lower_bounds(context: Context, n: Atom) -> list[Term]:
    """The bounds on n from below, a number first."""
    rows = [row.term for row in context.inequalities.values() if slope(row.term, n) == 1]
    bounds = [as_term(n) - row for row in rows if sort_of(row) is Head.INTEGER]
    return sorted(bounds, key=lambda x: len(x.generators))


def lower_bound(context: Context, n: Atom) -> Term | None:
    """The first of them."""
    return next(iter(lower_bounds(context, n)), None)
