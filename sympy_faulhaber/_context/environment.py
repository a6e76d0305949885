"""The context that reasons by the table of theories."""

from .._theories.context import Context
from . import hypotheses, normal_form, signs


class Environment(Context):
    """A new one knows nothing. Assumptions and definitions enter it as theorems."""

    learn = hypotheses.learn
    simplify = normal_form.simplify
    establish = signs.establish
