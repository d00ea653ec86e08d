"""Exact arithmetic in printed units, so that a ledger adds up by pencil."""

from collections.abc import Sequence
from fractions import Fraction
from math import floor

CENTIMETRE = Fraction(1, 100)
MILLIMETRE = Fraction(1, 1000)


def exact(value: float | Fraction) -> Fraction:
    """The decimal that was typed: 0.1 gives 1/10, not the nearest binary fraction."""
    return value if isinstance(value, Fraction) else Fraction(str(value))


def to_step(value: float | Fraction, step: Fraction) -> Fraction:
    """The nearest multiple of `step`; a half goes to the even one."""
    return round(exact(value) / step) * step


def share(total: Fraction, weights: Sequence[Fraction], step: Fraction) -> list[Fraction]:
    """Split `total` in proportion to the weights, in whole steps, by largest remainder.

    Equal remainders are served in order. A part of `total` finer than a step goes to the next in line,
    so the shares always add up exactly.
    """
    whole = sum(weights)
    quotas = [abs(total) / step * weight / whole for weight in weights]
    steps = [Fraction(floor(quota)) for quota in quotas]
    spare = abs(total) / step - sum(steps)
    for index in sorted(range(len(quotas)), key=lambda i: steps[i] - quotas[i]):
        taken = min(spare, Fraction(1))
        steps[index] += taken
        spare -= taken
    return [count * step * (-1 if total < 0 else 1) for count in steps]


def figure(value: float | Fraction, decimals: int, signed: bool = False) -> str:
    """A number as it is printed: halves go to even, and zero carries no sign."""
    units = round(exact(value) * 10**decimals)
    digits = f"{abs(units):0{decimals + 1}d}"
    text = f"{digits[:-decimals]}.{digits[-decimals:]}" if decimals else digits
    return ("-" if units < 0 else "+" if signed and units else "") + text


def decimals_of(value: float | Fraction, most: int = 6) -> int:
    """How many decimals show the value in full."""
    return next((n for n in range(most) if (exact(value) * 10**n).denominator == 1), most)


def rounded(value: float | Fraction | None, decimals: int = 4) -> float | None:
    return None if value is None else round(float(value), decimals) + 0.0
