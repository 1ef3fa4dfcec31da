"""Numbers as naw-bench's tables spell them."""


def three_digits(value: float) -> str:
    return f"{value:.{2 if value < 9.995 else 1 if value < 99.95 else 0}f}"


def format_seconds(seconds: float) -> str:
    if seconds < 0.9995e-3:
        return three_digits(seconds * 1e6) + " µs"
    if seconds < 0.9995:
        return three_digits(seconds * 1e3) + " ms"
    return three_digits(seconds) + " s"
