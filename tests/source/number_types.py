"""MI's fixed-point types, and values for them that favour the edges."""
import random
from typing import NamedTuple


class Type(NamedTuple):
    kind: str
    size: int  # in bytes, or for a decimal in digits
    scale: int

    def __str__(self):
        if self.kind in ("PKD", "ZND"):
            return f"{self.kind}({self.size},{self.scale})"
        return f"BIN({self.size})" + (" UNSGND" if self.kind == "UNSGND" else "")

    def limits(self):
        if self.kind in ("PKD", "ZND"):
            return 1 - 10 ** self.size, 10 ** self.size - 1
        half = 256 ** self.size // 2
        return (-half, half - 1) if self.kind == "BIN" else (0, 2 * half - 1)

    def wrapped(self, digits):
        low, high = self.limits()
        if self.kind in ("PKD", "ZND"):
            return abs(digits) % (high + 1) * (-1 if digits < 0 else 1)
        return (digits - low) % (high - low + 1) + low

    def in_hex(self, digits):
        text, sign = f"{abs(digits):0{self.size}}", "D" if digits < 0 else "F"
        if self.kind == "PKD":
            return text.zfill(self.size | 1) + sign
        if self.kind == "ZND":
            return "".join("F" + digit for digit in text[:-1]) + sign + text[-1]
        return f"{digits % 256 ** self.size:0{2 * self.size}X}"


def some_digits(of_type):
    low, high = of_type.limits()
    power = 10 ** random.randint(0, len(str(high)))
    edges = [low, high, 0, power // 2, power - 1]
    return max(low, min(high, random.choice(edges + [random.randint(-power, power)] * 7)))
