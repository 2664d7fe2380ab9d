"""Numbers and settings as they stand in a sentence."""

from collections.abc import Mapping


def number(value: float, decimals: int = 1, signed: bool = False) -> str:
    return f"{value:{'+' * signed}z.{decimals}f}".replace("-", "−")


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"= {p:.3f}"


def describe(settings: Mapping[str, object]) -> str:
    return ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in settings.items())
