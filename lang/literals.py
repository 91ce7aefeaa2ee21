"""Numbers and strings, to text and back."""

import re

# Python refuses to convert long integers, and lifting that limit would change the whole process.
_SAFE_DIGITS = 600
_SAFE_BITS = 1900
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"', "'": "'"}
_ESCAPED = {character: f"\\{letter}" for letter, character in _ESCAPES.items()}


def read_integer(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return read_integer(digits[:-half]) * scale + read_integer(digits[-half:])


def show_integer(number: int) -> str:
    if number.bit_length() <= _SAFE_BITS:
        return str(number)
    import decimal

    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    def convert(part: int) -> decimal.Decimal:
        if part.bit_length() <= _SAFE_BITS:
            return decimal.Decimal(part)
        half = part.bit_length() // 2
        return exact.fma(convert(part >> half), exact.power(2, half), convert(part & ((1 << half) - 1)))

    return f"{'-' * (number < 0)}{convert(abs(number)):f}"


def read_string(quoted: str) -> str:
    """Raises ValueError, with the escape, if one is unknown."""

    def unescape(found: re.Match[str]) -> str:
        if len(found[1]) == 3:
            return chr(int(found[1]))
        if found[1] not in _ESCAPES:
            raise ValueError(found[0])
        return _ESCAPES[found[1]]

    return re.sub(r"\\([0-9]{3}|.)", unescape, quoted[1:-1])


def show_literal(value: bool | int | float | str | None) -> str:
    match value:
        case None:
            return "unit"
        case bool():
            return "true" if value else "false"
        case int():
            return show_integer(value)
        case float():
            return repr(value)
    escaped = re.sub(r'["\\\x00-\x1f\x7f-\x9f]', lambda c: _ESCAPED.get(c[0]) or f"\\{ord(c[0]):03}", value)
    return f'"{escaped}"'
