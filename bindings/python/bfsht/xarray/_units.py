"""Products of units, written as CF writes them: "kg m-2 s-1"."""

import re
from collections import Counter

FACTOR = re.compile(r"\s*(?P<joint>[*./]?)\s*(?P<unit>[A-Za-z_%°µ]+|1(?![\d.e]))(\^?(?P<power>[-+]?\d+))?")
SUPERSCRIPTS = str.maketrans("⁻¹²³⁴·", "-1234 ")
SYMBOLS = {
    **dict.fromkeys(["meter", "meters", "metre", "metres"], "m"),
    **dict.fromkeys(["sec", "second", "seconds"], "s"),
    **dict.fromkeys(["kt", "kts", "knots"], "knot"),
    "dimensionless": "1",
}
# These make a phrase, such as "m of water equivalent" or "kg CO2", and no product.
WORDS = re.compile(r"\b(of|since|deg|degrees?) |[HO]\d|\d[HO]")
# Files mean a speed by these, and neither milliseconds nor siemens.
SPEED = re.compile(r"ms\^?-1|M/S(EC)?|M S-1")


def powers(text: str) -> dict[str, int]:
    """The power of each unit. Text that is no such product counts as one unit, in brackets."""
    rest = re.sub(r"\s*(\*\*|\^)\s*", "^", text.strip().translate(SUPERSCRIPTS)).replace(" per ", "/")
    if SPEED.fullmatch(rest):
        return {"m": 1, "s": -1}
    found: Counter[str] = Counter()
    while rest:
        factor = FACTOR.match(rest)
        if factor is None or WORDS.search(rest):
            return {f"({text})": 1}
        sign = -1 if factor["joint"] == "/" else 1
        found[SYMBOLS.get(factor["unit"], factor["unit"])] += sign * int(factor["power"] or 1)
        rest = rest[factor.end() :]
    return {unit: power for unit, power in found.items() if power and unit != "1"}


def product(text: str, power: int, metres: int) -> str:
    """These units to a power, times a power of the metre."""
    found = Counter({unit: power * own for unit, own in powers(text).items()})
    found["m"] += metres
    return " ".join(unit + ("" if own == 1 else str(own)) for unit, own in found.items() if own) or "1"
