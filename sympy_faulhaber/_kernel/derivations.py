"""A theorem's derivation: the steps that made it, to be read or to be made again."""

from collections.abc import Iterable, Mapping
from typing import Any

from .rules import Theorem


def derivation(theorem: Theorem) -> dict[Theorem, list[Theorem]]:
    """Each step once, after its premises, and with them."""
    done: dict[Theorem, list[Theorem]] = {}
    waiting = [(theorem, _premises(theorem.arguments))]
    while waiting:
        step, premises = waiting[-1]
        if missing := [(x, _premises(x.arguments)) for x in premises if x not in done]:
            waiting += missing
        else:
            done[step] = waiting.pop()[1]
    return done


def _premises(arguments: Iterable[Any]) -> list[Theorem]:
    found = []
    for x in arguments:
        if type(x) is Theorem:
            found.append(x)
        elif type(x) in (tuple, dict):
            found += _premises(x.values() if type(x) is dict else x)
    return found


def replay(theorem: Theorem) -> Theorem:
    """The theorem that the rules give when they take these steps anew. They may reject one."""
    made: dict[Theorem, Theorem] = {}
    for step in derivation(theorem):
        made[step] = step.rule(*_with_premises(step.arguments, made))
    return made[theorem]


def _with_premises(x: Any, made: Mapping[Theorem, Theorem]) -> Any:
    if type(x) is dict:
        return {key: _with_premises(each, made) for key, each in x.items()}
    if type(x) is tuple:
        return tuple(_with_premises(each, made) for each in x)
    return made[x] if type(x) is Theorem else x
