"""What LaTeX's commands stand for in the grammar."""

import unicodedata

from ..grammar.tokens import SPELLINGS
from ..grammar.vocabulary import TRIGONOMETRIC


def _commands(names: str) -> list[str]:
    return [f"\\{name}" for name in names.split()]


SIGNS = {
    **{sign: sign for sign in "+-*/!()[],=;:<>|."},
    **{sign: kind for sign, kind in SPELLINGS.items() if not sign.isascii()},
    **dict.fromkeys(_commands("cdot times ast"), "*"),
    **dict.fromkeys(_commands("le leq leqslant leqq"), "<="),
    **dict.fromkeys(_commands("ge geq geqslant geqq"), ">="),
    **dict.fromkeys(_commands("ne neq"), "!="),
    **dict.fromkeys(_commands("dots cdots ldots dotsb dotsc dotsm"), ".."),
    **dict.fromkeys(_commands("mid vert"), "|"),
    **{r"\nleq": ">", r"\nleqslant": ">", r"\ngeq": "<", r"\ngeqslant": "<"},
    **{r"\nless": ">=", r"\ngtr": "<="},
    **{r"\bmod": "mod", r"\equiv": "=", r"\nmid": "∤", r"\nequiv": "!=", r"\sim": "~"},
    **{r"\div": "/", r"\lt": "<", r"\gt": ">", r"\in": "in", r"\forall": "for", r"\coloneqq": "="},
    **{r"\{": "{", r"\}": "}", r"\lbrace": "{", r"\rbrace": "}", r"\lbrack": "[", r"\rbrack": "]"},
    **dict.fromkeys([*_commands("rfloor rceil rvert"), "⌋", "⌉"], ")"),
}
OPENERS = {
    r"\lfloor": "floor",
    "⌊": "floor",
    r"\lceil": "ceiling",
    "⌈": "ceiling",
    r"\lvert": "abs",
}
BIG_OPERATORS = {r"\sum": "sum", r"\Sigma": "sum", "∑": "sum", r"\prod": "product", "∏": "product"}
FRACTIONS = _commands("frac dfrac tfrac cfrac nicefrac sfrac")
STACKS = {"(": "binomial", "{": "stirling2", "[": "stirling_number1", "<": "eulerian"}
"""What two numbers mean that stand one over the other, in brackets of each kind."""
INFIXES = {r"\over": "", r"\choose": "(", r"\brace": "{", r"\brack": "["}
MATRICES = {"pmatrix": "(", "Bmatrix": "{", "bmatrix": "["}
BINOMIALS = _commands("binom dbinom tbinom")
FUNCTIONS = {
    *TRIGONOMETRIC,
    "log",
    "ln",
    "exp",
    "min",
    "max",
    "sgn",
    "sign",
    "floor",
    "lg",
    "gcd",
    "lcm",
    "Re",
}
TEXTS = _commands(
    "text textrm textit textnormal textup textbf mbox hbox mathrm operatorname mathit"
)
GAPS = [*_commands("quad qquad hfill"), "&", "\\\\", r"\cr"]
SPACES = {" ", "~", "\\\n", "\\ ", "\u200b", "\ufeff", *_commands(", ; : ! > thinspace enspace")}
IGNORED = {
    *_commands("displaystyle textstyle scriptstyle limits nolimits nonumber notag qedhere rm it"),
    *_commands(
        "small large Large bf allowbreak displaybreak middle strut mathstrut "
        "square blacksquare qed Box"
    ),
    *[f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")],
}
IGNORED_WITH_ARGUMENT = _commands(
    "label tag color textcolor hspace vspace phantom vphantom hphantom intertext "
    "stackrel overset underset"
)
TRANSPARENT = _commands(
    "boxed mathbin mathrel mathbf boldsymbol bm mathop mathclap smash ensuremath lefteqn substack"
)
LAYOUTS = (
    "aligned",
    "split",
    "gathered",
    "multlined",
    "alignedat",
    "array",
    "subarray",
    "align",
    "equation",
    "eqnarray",
    "gather",
)
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi "
    "rho sigma tau phi chi psi omega"
)
LETTER_COMMANDS = {
    **{
        f"\\{prefix}{name}": unicodedata.lookup(f"greek small letter {name.replace('mb', 'm')}")
        for name in _GREEK.split()
        for prefix in ("", "var")
    },
    **{r"\ell": "l", r"\infty": "oo", "∞": "oo", r"\Gamma": "Γ", r"\Delta": "Δ"},
}
ARITHMETIC = {"φ": "totient", "μ": "mobius"}
"""What these mean in a sum over divisors."""
NAMED_LETTERS = {"ζ": "zeta", "Γ": "gamma", "ψ": "digamma"}
RELATIONS_PASSED_OVER = _commands("approx simeq equiv to rightarrow ll gg asymp propto")
OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!="}
