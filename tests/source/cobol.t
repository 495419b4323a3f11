#!/usr/bin/env python3
"""Packed arithmetic against GnuCOBOL, as a second opinion on digits, rounding and overflow."""
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

sys.dont_write_bytecode = True
from cases import Case, failures_among, report  # noqa: E402
from number_types import Type, some_digits  # noqa: E402

SYMBOLS = {"ADDN": "+", "SUBN": "-", "MULT": "*", "DIV": "/"}
DIGITS_MAX = 31


class Sum(NamedTuple):
    operation: str
    rounds: bool
    fields: dict  # name: (type, digits), for the two sources and the receiver


def some_sum(number, operation):
    fields = {}
    for letter in "ABR":
        size = random.randint(1, random.choice([9, 18, DIGITS_MAX]))
        of_type = Type("PKD", size, random.randint(0, size))
        fields[f"{letter}{number}"] = of_type, some_digits(of_type) or 1
    return Sum(operation, random.random() < 0.5, fields)


def in_cobol(name, of_type, digits):
    whole, text = of_type.size - of_type.scale, f"{abs(digits):0{of_type.size}}"
    picture = "S" + "9" * whole + ("V" + "9" * of_type.scale if of_type.scale else "")
    value = "-" * (digits < 0) + text[:whole] + ("." + text[whole:] if of_type.scale else "")
    return f"01 {name} PIC {picture} COMP-3 VALUE {value}."


def cobol_answers(sums):
    """For each sum, the receiver's digits, or None if they do not fit."""
    lines = ["IDENTIFICATION DIVISION. PROGRAM-ID. sums. DATA DIVISION. WORKING-STORAGE SECTION."]
    lines += [in_cobol(name, *field) for one in sums for name, field in one.fields.items()]
    lines.append("PROCEDURE DIVISION.")
    for operation, rounds, (a, b, r) in sums:
        lines.append(f"COMPUTE {r} {'ROUNDED' * rounds} = {a} {SYMBOLS[operation]} {b} "
                     f"ON SIZE ERROR DISPLAY 'SIZE' NOT ON SIZE ERROR DISPLAY {r} END-COMPUTE.")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sums.cob").write_text("\n".join(lines) + "\n")
        subprocess.run(["cobc", "-x", "-free", "sums.cob"], cwd=folder, check=True)
        output = subprocess.check_output([f"{folder}/sums"], text=True).split()
    assert len(output) == len(sums), "COBOL's program ended early"
    return [None if word == "SIZE" else int(word.replace(".", "")) for word in output]


def as_case(one, answer):
    a, b, r = one.fields
    code = "".join(f"DCL DD {name} {of_type} INIT(X'{of_type.in_hex(digits)}'); "
                   for name, (of_type, digits) in one.fields.items())
    code += f"{one.operation}{'(R)' * one.rounds} {r}, {a}, {b}"
    wanted = "!0C0A" if answer is None else f"{r}={one.fields[r][0].in_hex(answer)}"
    return Case(one.operation, code, [wanted])


if not shutil.which("cobc"):
    print("1..0 # SKIP cobc is not installed")
    sys.exit()

random.seed(1)
each = 1000 if os.environ.get("FULL") else 60
sums = [some_sum(number, operation) for number, operation in enumerate([*SYMBOLS] * each)]
cases = [as_case(*pair) for pair in zip(sums, cobol_answers(sums))]
results = list(zip(cases, failures_among("", "", cases, "-O0")))
for number, operation in enumerate(SYMBOLS, 1):
    report(number, f"{operation} has COBOL's digits in {each} cases",
           [(case, got) for case, got in results if case.name == operation and got is not None])
print(f"1..{len(SYMBOLS)}")
