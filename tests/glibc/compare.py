#!/usr/bin/env python3
"""Compares the cases that cases.c printed under glibc and under Remi. Prints TAP, a line a group.

Usage: compare.py GLIBC_OUTPUT REMI_OUTPUT
"""
import sys
from collections import Counter, defaultdict
from pathlib import Path

SHOWN_MAX = 3
BIAS = 16383
LEAST_EXPONENT = {24: -126, 53: -1022, 64: -16382}


def ordinal(bits: str, precision: int) -> int | None:
    """How many numbers of this precision lie below its size. None for 0, infinity and NaN."""
    if bits == "nan":
        return None
    top, mantissa = (int(part, 16) for part in bits.split(":"))
    if top & 0x7FFF == 0x7FFF or mantissa == 0:
        return None
    above_least = max(top & 0x7FFF, 1) - BIAS - LEAST_EXPONENT[precision]
    count = (mantissa >> (64 - precision - min(above_least, 0))) \
        + (max(above_least, 0) << (precision - 1))
    return -count if top & 0x8000 else count


def agrees(wanted: list[str], got: list[str]) -> bool:
    """A result of <math.h> has three more fields: its bits, its precision and its tolerance."""
    if wanted == got or len(wanted) != 6 or len(got) != 6 or wanted[:3] != got[:3]:
        return wanted == got
    precision, places = int(wanted[4]), int(wanted[5])
    one, other = ordinal(wanted[3], precision), ordinal(got[3], precision)
    return places > 0 and one is not None and other is not None and abs(one - other) <= places


def read_cases(path: str) -> list[list[str]]:
    text = Path(path).read_bytes().decode("ascii", "backslashreplace")
    return [line.split("\t") for line in text.split("\n")[:-1]]


def shortened(fields: list[str]) -> str:
    text = " ".join(fields)
    return text if len(text) <= 300 else f"{text[:200]} ... {text[-100:]}"


def main(glibc_output: str, remi_output: str) -> None:
    all_wanted, all_got = read_cases(glibc_output), read_cases(remi_output)
    counts = Counter(case[0] for case in all_wanted)
    wrong = defaultdict(list)
    for wanted, got in zip(all_wanted, all_got):
        if not agrees(wanted, got):
            wrong[wanted[0]].append((wanted, got))

    is_whole = len(all_got) == len(all_wanted) > 0
    print(f"{'' if is_whole else 'not '}ok 1 - Remi made {len(all_got)} cases of {len(all_wanted)}")
    for number, (group, count) in enumerate(counts.items(), 2):
        print(f"{'not ' if wrong[group] else ''}ok {number} - {group}:",
              f"{count - len(wrong[group])} of {count} agree")
        for wanted, got in wrong[group][:SHOWN_MAX]:
            print(f"# given {shortened(wanted[1:2])}")
            print(f"#   glibc {shortened(wanted[2:])}\n#   Remi  {shortened(got[2:])}")
    print(f"1..{len(counts) + 1}")


if __name__ == "__main__":
    main(*sys.argv[1:])
