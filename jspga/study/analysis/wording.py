"""Numbers and settings as they stand in a sentence."""

from collections.abc import Mapping


def number(value: float, decimals: int = 1, signed: bool = False) -> str:
    return f"{value:{'+' if signed else ''}z.{decimals}f}".replace("-", "−")


def interval(low: float, high: float, decimals: int, signed: bool = False) -> str:
    """Nothing if it has no width. Trials that happen to agree do not make their mean certain."""
    ends = [number(end, decimals, signed) for end in (low, high)]
    return "" if ends[0] == ends[1] else " to ".join(ends)


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"= {p:.3f}"


def describe(settings: Mapping[str, object]) -> str:
    return ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in settings.items())
