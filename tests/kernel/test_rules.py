"""Whatever the kernel accepts is true: from random steps, damaged proofs and attempts to cheat."""

from fractions import Fraction
from functools import cache
from inspect import signature
from random import Random
from types import SimpleNamespace

import pytest
from claims import TRUE
from meaning import VALUES, OutOfRange, is_integer, random_point, trials, value
from sympy import sympify

from sympy_faulhaber._context.environment import Environment
from sympy_faulhaber._kernel import axioms, rules
from sympy_faulhaber._kernel.arguments import Rejected
from sympy_faulhaber._kernel.derivations import derivation, replay
from sympy_faulhaber._kernel.facts import Fact, Relation, integer, nonzero, positive, zero
from sympy_faulhaber._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term
from sympy_faulhaber._kernel.rules import Theorem, assume
from sympy_faulhaber._kernel.statements import Statement
from sympy_faulhaber._kernel.terms import INDEX, apply, bind, replace, sort_of, variable
from sympy_faulhaber._verification.claims import Reading
from sympy_faulhaber._verification.trial import Trial

pytestmark = pytest.mark.slow

n, m, t, x = map(variable, (Head.INTEGER, Head.INTEGER, Head.REAL, Head.COMPLEX))
ROWS = [row for row in axioms.AXIOMS if row.__module__ == axioms.__name__]
ARITIES = {
    **dict.fromkeys([Head.FLOOR, Head.COMPLEX_FLOOR, Head.REAL_PART, Head.ABS, Head.INV], 1),
    **dict.fromkeys([Head.LOG, Head.SIN, Head.RGAMMA, Head.FIBONACCI], 1),
    **dict.fromkeys([Head.POW, Head.BINOMIAL, Head.HURWITZ], 2),
    **dict.fromkeys([Head.IF_ZERO, Head.IF_NONNEGATIVE, Head.SUM, Head.SOME], 3),
}
RULES = "axiom cut combine convert add_inequalities substitute congruence contradiction cases"
RULES = [*RULES.split(), "residues", "induction", "bernoulli_polynomial"]


def random_term(random, depth=2):
    if not depth or random.random() < 0.25:
        return as_term(random.choice([n, m, n, t, x, 0, 1, -1, 2, Fraction(1, 2)]))
    a, b, c = (random_term(random, depth - 1) for _ in range(3))
    head = random.choice([*ARITIES, *[None] * 8])
    if head in (Head.SUM, Head.SOME):
        return bind(head, random.choice([n, m]), a, b, c)
    return (
        apply(head, *[a, b, c][: ARITIES[head]]) if head else random.choice([a + b, a - b, a * b])
    )


def test_sorts_evaluation_and_substitution_keep_the_meaning():
    random, compared = Random(0), 0
    for _ in range(1200):
        term, image = random_term(random, 3), random_term(random, 1)
        point = random_point([n, m, t, x], random)
        (atom,) = random.choice([y for y in (n, t, x) if sort_of(y) >= sort_of(image)]).generators
        try:
            want = value(term, {**point, atom: value(image, point)})
            got, own = value(replace(term, {atom: image}), point), value(term, point)
        except OutOfRange:
            continue
        assert abs(got - want) < 1e-20
        assert sort_of(term) is Head.COMPLEX or not own.imag
        assert sort_of(term) is not Head.INTEGER or is_integer(own)
        compared += 1
    assert compared > 900


def random_step(random, pool):
    a, b, c = (random.choice(pool[-40:]) for _ in range(3))
    term, test = (
        random_term(random),
        random.choice([a.fact, *sorted(a.hypotheses, key=lambda f: f.term)]),
    )
    atom, row = random.choice([*n.generators, *term.generators]), random.choice(ROWS)
    return random.choice(
        [
            lambda: assume(Fact(random.choice(list(Relation)), random_term(random, 1))),
            lambda: rules.axiom(row, *[random_term(random, 1) for _ in signature(row).parameters]),
            lambda: rules.cut(a, [b, c]),
            lambda: rules.combine([(term, a), (1, b)]),
            lambda: rules.convert(a, b),
            lambda: rules.add_inequalities([(random.randint(-1, 2), a), (1, b)]),
            lambda: rules.substitute(term, {atom: a}),
            lambda: rules.congruence(atom, {random.randrange(2): a}),
            lambda: rules.contradiction(a, b.fact),
            lambda: rules.cases(test, a, random.choice([a, b])),
            lambda: rules.residues(term, random.choice([n, m, x]), [a] * random.randint(1, 2)),
        ]
    )()


def test_random_steps():
    random, pool, outcomes = Random(0), [assume(zero(n - m))], []
    for _ in range(2500):
        try:
            theorem = random_step(random, pool)
        except (Rejected, ValueError, ZeroDivisionError):
            continue
        outcomes += trials(theorem, random, 3)
        if len(theorem.hypotheses) < 3 and len(theorem.term.atoms) < 8:
            pool.append(theorem)
    assert len(outcomes) > 1000 and all(outcomes)


def lookalike(thing, **changes):
    names = "fact term hypotheses relation numerators denominator reach atoms head args name"
    fields = {name: getattr(thing, name) for name in names.split() if hasattr(thing, name)}
    return SimpleNamespace(**fields | changes)


def ill_typed(part, random):
    """The arguments of a step, with one part at some depth replaced by one of a wrong type."""
    if type(part) in (list, tuple) and part and random.random() < 0.8:
        i = random.randrange(len(part))
        return type(part)([*part[:i], ill_typed(part[i], random), *part[i + 1 :]])
    if type(part) is dict and part and random.random() < 0.8:
        return {key: ill_typed(each, random) for key, each in part.items()}
    wrong = [None, "=", 0.25, lookalike(part), {frozenset()}]
    return random.choice([*wrong, iter(part)] if isinstance(part, list | tuple | dict) else wrong)


@cache
def proofs():
    claims = [*TRUE[:24:3], TRUE[10], TRUE[13]]
    return [Trial(Reading(*map(sympify, claim), [])).prove() for claim in claims]


def recorded_steps():
    """The arguments of each rule, in the proofs of some true claims."""
    calls = {name: [] for name in RULES}
    for step in (x for theorem in proofs() for x in derivation(theorem)):
        if step.rule.__name__ == "_instance":
            calls["axiom"].append((step.arguments[0], *step.arguments[1]))
        elif step.rule.__name__ in calls:
            calls[step.rule.__name__].append(step.arguments)
    return calls


def test_a_derivation_is_replayed():
    for theorem in proofs():
        again = replay(theorem)
        assert again is not theorem
        assert (again.fact, again.hypotheses) == (theorem.fact, theorem.hypotheses)


def test_a_replay_trusts_no_recorded_fact():
    forged = assume(zero(n))
    theorem = rules.combine([(2, forged)])
    vars(forged)["arguments"] = (positive(n),)
    with pytest.raises(Rejected):
        replay(theorem)


def damaged(part, random, theorems):
    if isinstance(part, Term):
        others = [as_term(atom) for atom in sorted(part.atoms) if atom.head in VALUES]
        return random.choice([part + 1, part - 1, -part, *others])
    if isinstance(part, Theorem):
        return random.choice(
            [random.choice(theorems), assume(part.fact), assume(part.fact.negation)]
        )
    if isinstance(part, Fact):
        return random.choice([part.negation, Fact(part.relation, part.term + 1)])
    if isinstance(part, dict):
        return {key: damaged(each, random, theorems) for key, each in part.items()}
    if isinstance(part, list | tuple) and part and not isinstance(part, Atom):
        i = random.randrange(len(part))
        return (*part[:i], damaged(part[i], random, theorems), *part[i + 1 :])
    return -part if isinstance(part, int | Fraction) else part


@pytest.fixture(scope="module")
def calls():
    return recorded_steps()


@pytest.mark.parametrize("name", RULES)
def test_no_rule_takes_an_ill_typed_argument(name, calls):
    random = Random(0)
    for args in random.choices(calls[name], k=150):
        i = random.randrange(len(args))
        with pytest.raises((Rejected, TypeError)):
            getattr(rules, name)(*args[:i], ill_typed(args[i], random), *args[i + 1 :])


def test_damaged_proofs(calls):
    random, outcomes, refused = Random(0), [], 0
    theorems = [arg for args in calls["convert"] for arg in args]
    for name in RULES:
        for args in random.choices(calls[name], k=60):
            try:
                theorem = getattr(rules, name)(*damaged(args, random, theorems))
            except (Rejected, ValueError, ZeroDivisionError):
                refused += 1
            else:
                outcomes += trials(theorem, random, 4)
    assert refused > 100 and len(outcomes) > 300 and all(outcomes)


TRIVIAL, index = assume(zero(0)), as_term(INDEX)
GAUSS = apply(Head.SUM, index, 1, 3)


def induction_with_a_kept_hypothesis():
    step = rules.combine([(1, assume(zero(n * (n - 1))))])
    down = rules.contradiction(
        rules.add_inequalities([(1, assume(f)) for f in rules.between(n, as_term(2), ZERO)]),
        zero((n - 1) * (n - 2)),
    )
    return rules.induction(step.fact, n, ZERO, as_term(2), TRIVIAL, step, down)


def induction_to_a_fraction():
    """No integer is 1/2, which says nothing of 1/2 itself."""
    steps = [Environment().holds(nonzero(2 * k - 1)) for k in (ZERO, n, n - 1)]
    return rules.induction(steps[1].fact, n, ZERO, as_term(Fraction(1, 2)), *steps)


def residues_of_a_fraction():
    """Neither 2v nor 2v + 1 is 1/2. That is no contradiction, as 1/2 is no integer."""
    half, classes = as_term(Fraction(1, 2)), []
    for r in (0, 1):
        differs = Environment().holds(nonzero(half - 2 * n - r))
        classes.append(rules.convert(differs, rules.combine([(-1, assume(zero(differs.term)))])))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rules, "_fresh", lambda *args: None)  # it asks for an integer too
        return rules.residues(half, n, classes)


def generic_beside_a_jump():
    """The integers are no exception for a polynomial, but they are for an `if`."""
    return rules.generic(t, rules.axiom(axioms.if_it_is_nonzero, integer(t).term, 1, 0))


CHEATS = {
    "a polynomial": generic_beside_a_jump,
    "an equation": lambda: rules.combine([(1, assume(positive(1)))]),
    "inequalities or equations": lambda: rules.add_inequalities([(1, assume(nonzero(-1)))]),
    "positive multipliers": lambda: rules.add_inequalities([(-1, assume(positive(1)))]),
    "a false fact about a numeral": lambda: rules.contradiction(TRIVIAL, zero(1)),
    "one conclusion": lambda: rules.cases(zero(n), assume(zero(n)), assume(nonzero(n))),
    "an integer": residues_of_a_fraction,
    "a fresh variable": induction_with_a_kept_hypothesis,
    "integer ends": induction_to_a_fraction,
    "a base and two steps": lambda: rules.induction(zero(n), n, ZERO, ONE, *[TRIVIAL] * 3),
    "a Bernoulli polynomial": lambda: rules.bernoulli_polynomial((0, 1), 1, x),
}


@pytest.mark.parametrize("condition", CHEATS)
def test_each_side_condition_stops_a_false_theorem(condition, monkeypatch):
    with pytest.raises(Rejected, match=f"expected {condition}$"):
        CHEATS[condition]()
    require = rules._require
    monkeypatch.setattr(
        rules, "_require", lambda holds, what: require(holds or what == condition, what)
    )
    assert not all(trials(CHEATS[condition](), Random(0), 30))


@pytest.mark.parametrize(
    "step",
    [
        lambda: assume(zero(index)),
        lambda: rules.combine([(INDEX, TRIVIAL)]),
        lambda: rules.axiom(lambda: (zero(1),)),
        lambda: rules.axiom(axioms.square, index),
        lambda: rules.axiom(axioms.last_term, as_term(Atom(Head.BOUND, name=1)), 0, n),
        lambda: rules.substitute(GAUSS, {INDEX: TRIVIAL}),
        lambda: rules.congruence(GAUSS.generators[0], {0: assume(zero(n))}),
        lambda: rules.residues(t, n, [TRIVIAL]),
        lambda: rules.residues(n, 2 * m, [TRIVIAL]),
    ],
)
def test_indices_stay_bound_and_names_keep_their_sort(step):
    with pytest.raises(Rejected):
        step()


@pytest.mark.parametrize(
    "test", [integer(x), integer(x * n).negation, integer(x * x).negation, positive(x)]
)
def test_the_polynomial_argument_drops_no_other_hypothesis(test):
    with pytest.raises(Rejected, match="fresh"):
        rules.generic(x, rules.cut(TRIVIAL, [assume(test)]))
    assert not rules.generic(
        x, rules.cut(TRIVIAL, [assume(integer(n - 2 * x).negation)])
    ).hypotheses


def test_only_a_rule_makes_a_theorem():
    with pytest.raises(Rejected):
        Theorem()
    assert not Statement(ONE, ZERO, (), ()).is_proved_by(lookalike(TRIVIAL, fact=zero(1)))


@pytest.mark.parametrize(
    "thing, field",
    [(TRIVIAL, "fact"), (x, "denominator"), (x, "numerators"), (INDEX, "name"), (zero(x), "term")],
)
def test_nothing_can_be_changed(thing, field):
    with pytest.raises((TypeError, AttributeError)):
        setattr(thing, field, ONE)
    with pytest.raises((TypeError, AttributeError)):
        delattr(thing, field)


def test_a_term_shares_its_coefficients_with_nobody():
    coefficients = {(): 1}
    term = Term(coefficients)
    coefficients[()] = 0
    with pytest.raises(TypeError):
        term.numerators[()] = 0
    assert term == ONE


@pytest.mark.parametrize(
    "make",
    [
        lambda: Term({(): 1}, -1),
        lambda: Term({(): 1}, 0),
        lambda: Term({(): 0.5}),
        lambda: Term({((INDEX, -1),): 1}),
        lambda: Term({((INDEX, 1), (INDEX, 1)): 1}),
        lambda: x**-1,
        lambda: x + 0.5,
        lambda: Atom(Head.INTEGER, name=10**9),
        lambda: Atom(Head.BOUND, name=-1),
        lambda: Atom(Head.FLOOR, (x, x)),
        lambda: Atom(Head.FLOOR, (1.5,)),
        lambda: apply(Head.INV, 2, 3),
        lambda: variable(Head.PI),
        lambda: Fact("=", x),
        lambda: zero(x)._replace(relation="="),
    ],
)
def test_what_is_ill_formed_cannot_be_made(make):
    with pytest.raises((TypeError, ValueError)):
        make()


def test_a_theorem_proves_only_its_own_statement():
    claim = Statement(n, m, (n - m,), ())
    assert claim.is_proved_by(assume(zero(n - m)))
    assert not claim._replace(conditions=()).is_proved_by(assume(zero(n - m)))
    assert not claim.is_proved_by(TRIVIAL)
