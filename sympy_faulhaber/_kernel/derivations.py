"""A theorem's derivation: the steps that made it, to be read or to be made again."""

from collections.abc import Iterator, Mapping
from typing import Any

from .rules import Theorem


def premises(step: Theorem) -> list[Theorem]:
    """The theorems among its rule's arguments."""
    return list(_theorems(step.arguments))


def _theorems(x: Any) -> Iterator[Theorem]:
    if type(x) is Theorem:
        yield x
    elif type(x) in (tuple, dict):
        for each in x.values() if type(x) is dict else x:
            yield from _theorems(each)


def derivation(theorem: Theorem) -> list[Theorem]:
    """Each step once, after its premises."""
    done: dict[Theorem, None] = {}
    waiting = [theorem]
    while waiting:
        if missing := [x for x in premises(waiting[-1]) if x not in done]:
            waiting += missing
        else:
            done[waiting.pop()] = None
    return list(done)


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
