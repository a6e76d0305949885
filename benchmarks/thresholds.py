"""Time the rival algorithms on both sides of the thresholds in ``_rows``. Run it without FLINT."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from timeit import repeat

from sympy import QQ

from sympy_faulhaber._rows import bernoulli, jump, recurrence


def report(title: str, sizes: tuple[int, ...], **rivals: Callable[[int], object]) -> None:
    print(title)
    for size in sizes:
        times = {
            name: min(repeat(partial(rival, size), number=20)) / 20
            for name, rival in rivals.items()
        }
        print(
            f"  {size:4}",
            *[f"{name} {seconds * 1e6:.0f} us" for name, seconds in times.items()],
            sep="   ",
        )


if __name__ == "__main__":
    report(
        f"Row p (JUMP_FROM = {jump.JUMP_FROM})",
        (1, 2, 3, 4, 6, 10),
        recurrence=lambda p: next(islice(recurrence.rows(QQ.one, QQ.one, QQ), p, None)),
        jump=lambda p: jump.high_row(p, QQ.one, QQ.one, QQ),
    )
    report(
        f"Bernoulli numbers up to m (ZETA_FROM = {bernoulli.ZETA_FROM})",
        (100, 120, 150, 200, 400),
        tangent=bernoulli.by_tangent_numbers,
        zeta=lambda m: [bernoulli.by_tangent_numbers(98), *bernoulli.by_zeta_values(m, 100)],
    )
