"""Numbers as they stand in a sentence."""


def number(value: float, decimals: int = 1, signed: bool = False) -> str:
    return f"{value:{'+' * signed}z.{decimals}f}".replace("-", "−")


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"= {p:.3f}"
