"""Power sums of NumPy arrays. Imported only when one arrives, since NumPy is optional.

Each formula comes with a bound on its rounding error. It runs in doubles, then in long doubles
on the elements that the bound leaves in doubt, and what is still in doubt is redone exactly.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from .._rows.bernoulli import bernoulli_column
from .._rows.euler_maclaurin import euler_maclaurin
from .._rows.jump import faulhaber_row
from .._rows.recurrence import Element

Array: TypeAlias = Any

TOLERANCE = 1e-13
# Past these exponents the coefficients overflow even a long double, or the series needs too many
# terms.
_HIGHEST_DEGREE = 2000
_HIGHEST_EXPONENT = 200


def evaluate_arrays(*args: Any, one_element: Callable[..., float | complex]) -> Array:
    """Broadcast p, n, h and d, and return floats, so that integers cannot wrap round."""
    arrays = [np.asarray(arg) for arg in args]
    # `sympy.plot` passes real numbers in complex arrays.
    arrays = [a.real if np.iscomplexobj(a) and not a.imag.any() else a for a in arrays]
    shape = np.broadcast_shapes(*[array.shape for array in arrays])
    p, *rest = [a if a.ndim == 0 else np.broadcast_to(a, shape).ravel() for a in arrays]
    exactly = cache(one_element)
    size = int(np.prod(shape))
    with np.errstate(all="ignore"):
        if p.ndim == 0:
            result = _for_one_exponent(p.item(), rest, size, exactly)
        else:
            result = np.full(size, np.nan)
            order = np.argsort(p)
            for group in np.split(order, np.flatnonzero(p[order][1:] != p[order][:-1]) + 1):
                if group.size:
                    exponent = p[group[:1]].item()
                    part = _for_one_exponent(exponent, _select(rest, group), group.size, exactly)
                    result = _assign(result, group, part)
    result = result.reshape(shape)
    masks = [np.ma.getmaskarray(arg) for arg in args if np.ma.isMaskedArray(arg)]
    if masks:
        return np.ma.array(result, mask=reduce(np.logical_or, masks, np.zeros(shape, bool)))
    return result[()]


def _select(arrays: list[Array], index: Array) -> list[Array]:
    return [array[index] if array.ndim else array for array in arrays]


def _assign(result: Array, index: Array, part: Array) -> Array:
    if np.iscomplexobj(part):
        result = result.astype(complex, copy=False)
    result[index] = part
    return result


def _for_one_exponent(
    p: Any, args: list[Array], size: int, exactly: Callable[..., float | complex]
) -> Array:
    result, doubtful = np.full(size, np.nan), np.arange(size)
    is_complex = any(np.iscomplexobj(arg) for arg in args)
    formula = None
    if not p.imag and all(map(_is_numeric, args)):
        if 0 <= p.real <= _HIGHEST_DEGREE and p.real % 1 == 0:
            formula = _polynomial
        elif abs(p) <= _HIGHEST_EXPONENT and not is_complex:
            formula = _euler_maclaurin
    for real in (np.float64, np.longdouble):
        if formula is None or not doubtful.size:
            break
        kind = np.promote_types(real, complex) if is_complex else real
        chosen = args if doubtful.size == size else _select(args, doubtful)
        n, h, d = (_converted(arg, kind, real) for arg in chosen)
        value, error = formula(p.real, np.broadcast_to(n, doubtful.shape), h, d, real)
        # eps is two roundings, and a complex product is good to three.
        error *= np.finfo(real).eps * (1.5 if is_complex else 0.5) / TOLERANCE
        magnitude = abs(value)
        sure = (error <= magnitude) & (magnitude < np.inf)
        result = _assign(result, slice(None) if doubtful.size == size else doubtful, value)
        doubtful = doubtful[~sure]
    if formula is _polynomial and all(map(_is_whole, args)):
        np.rint(result, out=result)
    columns = [np.broadcast_to(arg, doubtful.shape).tolist() for arg in _select(args, doubtful)]
    redone = [exactly(*map(_python_number, (p, *element))) for element in zip(*columns)]
    return _assign(result, doubtful, np.array(redone))


def _is_whole(arg: Array) -> bool:
    if arg.dtype.kind != "f":
        return arg.dtype.kind in "biu"
    return all((np.rint(x) == x).all() for x in (arg.ravel()[:100], arg))


def _is_numeric(arg: Array) -> bool:
    return arg.dtype.kind in "biufc" or (arg.ndim == 0 and isinstance(arg.item(), int | Fraction))


def _converted(arg: Array, kind: Any, real: Any) -> Array:
    return np.asarray(_rounded(arg.item(), real) if arg.dtype == object else arg, dtype=kind)


def _python_number(number: Any) -> Any:
    """``tolist`` leaves long doubles as they are."""
    if isinstance(number, np.generic):
        if np.iscomplexobj(number):
            return complex(number)
        return Fraction(*number.as_integer_ratio()) if np.isfinite(number) else float(number)
    return number


def _rounded(number: Element, real: Any) -> Any:
    """An element of QQ in a floating type, to within two roundings."""
    numerator, denominator = int(number.numerator), int(number.denominator)
    shift = 100 - numerator.bit_length() + denominator.bit_length()
    scaled = (numerator << max(shift, 0)) // (denominator << max(-shift, 0))
    high = float(scaled)
    return np.ldexp(real(high) + real(float(scaled - int(high))), -shift)


def _polynomial(p: float, n: Array, h: Array, d: Array, real: Any) -> tuple[Array, Array]:
    """n (G(y) - G(h)) / (y - h) at y = h + n d, where G(y) = d^(p+1) B_(p+1)(y/d) / (p + 1).

    Horner's rule gives the quotient without dividing. The same steps on absolute values bound
    the error, in roundings; ``floor`` stands for what underflow may lose.
    """
    row = [_rounded(entry, real) for entry in reversed(faulhaber_row(int(p)))]
    row[1:2] = [-entry for entry in row[1:2]]
    floor = np.finfo(real).tiny / np.finfo(real).eps
    y, y_size = h + n * d, abs(h) + abs(n) * abs(d)
    quotient, size = np.zeros_like(y), np.zeros_like(y_size)
    at_start, start_size, d_power = real(0), real(0), real(1)
    for entry in row:
        at_start = at_start * h + entry * d_power
        start_size = start_size * abs(h) + abs(entry) * (abs(d_power) + floor)
        d_power = d_power * d
        quotient *= y
        quotient += at_start
        size *= y_size
        size += start_size
    return n * quotient, (abs(n) * size + floor * (n != 0)) * (8 * int(p) + 10)


def _euler_maclaurin(p: float, n: Array, h: Array, d: Array, real: Any) -> tuple[Array, Array]:
    """d^p (zeta(-p, h/d) - zeta(-p, n + h/d)) where h, d and n + h/d are positive."""
    shift, exponent = int(abs(p)) + 20, _rounded(Fraction(_python_number(p)), real)
    floor = np.finfo(real).tiny / np.finfo(real).eps

    def bernoulli(j: int) -> Array:
        number = bernoulli_column(j)[j]
        return _rounded(-abs(number) if j == 1 else number, real)

    def antidifference(x: Array) -> tuple[Array, Array]:
        head = sum((x + k) ** exponent for k in range(shift))
        x = x + shift
        top = x**exponent
        terms = euler_maclaurin(exponent, x, top, np.log(x) if p == -1 else None, bernoulli)
        lead = next(terms)
        tail = sum(islice(terms, 28))  # each nonzero term is under 1/30 of the last
        return lead + tail - head, abs(lead) * (1 + abs(np.log(x))) + top + head + floor

    start = h / d
    (last, last_size), (first, first_size) = antidifference(start + n), antidifference(start)
    cancellation = (start + abs(n)) / (start + n)
    scale = d**exponent
    error = (
        (scale + floor)
        * (last_size * cancellation + first_size)
        * (4 * abs(float(p)) * (1 + abs(np.log(d))) + shift + 40)
    )
    return scale * (last - first), np.where(
        (h > 0) & (d > 0) & (start + n > 0), error + floor, np.nan
    )
