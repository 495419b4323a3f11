#!/usr/bin/env python3
"""Fixed-point arithmetic against Python's exact fractions, seeded, over every pair of types."""
import itertools
import math
import os
import random
import sys
from fractions import Fraction

sys.dont_write_bytecode = True
from cases import Case, failures_among, report  # noqa: E402
from number_types import Type, some_digits  # noqa: E402

KINDS = ["BIN", "UNSGND", "PKD", "ZND"]
OPERATIONS = ["ADDN", "SUBN", "MULT", "DIV", "DIVREM", "REM", "NEG", "CPYNV", "CMPNV"]
DIGITS_MAX = 63


def some_type(kind):
    if kind in ("BIN", "UNSGND"):
        return Type(kind, random.choice([2, 2, 4, 4, 8]), 0)
    size = random.choice([random.randint(1, 9), random.randint(1, 18), random.randint(15, 19),
                          random.randint(1, DIGITS_MAX)])
    return Type(kind, size, random.choice([0, min(2, size), random.randint(0, size)]))


def cut(value, scale, rounds):
    """Its digits at that scale. Half goes away from zero."""
    return math.floor(abs(value) * 10 ** scale + Fraction(rounds, 2)) * (-1 if value < 0 else 1)


def results_of(operation, a, b, scale, rounds):
    if operation in ("DIVREM", "REM"):
        scale = scale if operation == "DIVREM" else 0
        quotient = Fraction(cut(a / b, scale, rounds), 10 ** scale)
        return [quotient, a - b * quotient][operation == "REM":]
    if operation == "DIV":
        return [a / b]
    results = {"ADDN": a + b, "SUBN": a - b, "CMPNV": a - b, "MULT": a * b, "NEG": -a, "CPYNV": a}
    return [results[operation]]


def conditions(sign):
    return "F=" + "".join("F1" if is_true else "F0" for is_true in (sign > 0, sign < 0, sign == 0))


def expectation(operation, sources, receivers, rounds):
    a, b = (Fraction(digits, 10 ** of_type.scale) for of_type, digits in sources)
    scale = max(of_type.scale for of_type, _ in sources)
    if b == 0 and operation in ("DIV", "DIVREM", "REM"):
        return ["!0C0B"]
    if operation in ("ADDN", "SUBN") and max(abs(a), abs(b)) * 10 ** scale >= 10 ** DIGITS_MAX:
        return ["!0C03"]
    results = results_of(operation, a, b, receivers[0][1].scale, rounds)
    if operation == "CMPNV":
        return [conditions(results[0])]
    raised, stored = [], []
    for (name, of_type), value in zip(receivers, results):
        digits = cut(value, of_type.scale, rounds and not stored)
        raised += ["!0C0A"] * (of_type.wrapped(digits) != digits)
        kept = of_type.wrapped(digits)
        stored.append((f"{name}={of_type.in_hex(kept)}", kept))
    return raised + [text for text, _ in stored] + [conditions(stored[0][1])]


def make_case(number, operation, kinds):
    types = [some_type(kind) for kind in (*kinds, *random.choices(KINDS, k=2))]
    a, b, r, s = names = [f"{letter}{number}" for letter in "ABRS"]
    sources = [(of_type, some_digits(of_type)) for of_type in types[:2]]
    rounds = operation not in ("REM", "NEG", "CMPNV") and random.random() < 0.5
    unusual = {"DIVREM": [r, a, b, s], "NEG": [r, a], "CPYNV": [r, a], "CMPNV": [a, b]}
    operands = ", ".join(unusual.get(operation, [r, a, b]))
    values = [f" INIT(X'{of_type.in_hex(digits)}')" for of_type, digits in sources] + ["", ""]
    code = "".join(f"DCL DD {name} {of_type}{value}; "
                   for name, of_type, value in zip(names, types, values))
    code += f"{operation}({'R' * rounds}I) {operands} / HI(F(1:1)), LO(F(2:1)), EQ(F(3:1))"
    receivers = list(zip(names[2:], types[2:]))
    return Case(operation, code, expectation(operation, sources, receivers, rounds))


number = 0
for seed in range(40 if os.environ.get("FULL") else 1):
    random.seed(seed)
    level = "-O2" if seed % 2 else "-O0"
    plans = list(itertools.product(OPERATIONS, itertools.product(KINDS, repeat=2))) * 3
    cases = [make_case(index, *plan) for index, plan in enumerate(plans)]
    results = list(zip(cases, failures_among("DCL DD F CHAR(3);", "", cases, level)))
    for operation in OPERATIONS:
        number += 1
        report(number, f"{operation}, seed {seed}, at {level}",
               [(case, got) for case, got in results if case.name == operation and got is not None])
print(f"1..{number}")
