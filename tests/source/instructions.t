#!/usr/bin/env python3
"""Each instruction's result, conditions and exceptions, from the table in instructions.txt."""
import os
import re
import sys
from pathlib import Path

sys.dont_write_bytecode = True
from cases import Case, failures_among, report  # noqa: E402

text = Path("tests/source/instructions.txt").read_text()
declarations, before_each, table = text.split("\n----\n")
cases = []
for line in re.sub(r"\n +", " ", table).splitlines():
    if line and not line.startswith("#"):
        name, code, wanted = (part.strip() for part in line.split("|"))
        cases.append(Case(name, code, wanted.split()))

number = 0
for level in ["-O0", "-O2"] if os.environ.get("FULL") else ["-O0"]:
    results = list(zip(cases, failures_among(declarations, before_each, cases, level)))
    for name in dict.fromkeys(case.name for case in cases):
        number += 1
        report(number, f"{name} at {level}",
               [(case, got) for case, got in results if case.name == name and got is not None])

# Those that take more than one program are in programs.bats.
elsewhere = "".join(path.read_text() for path in Path("tests/source/programs").glob("*.mi"))
runnable = re.findall(r'\{"(%?\w+)",.*"\},', Path("tools/translate/operations.c").read_text())
used = set(re.findall(r"%?\w+", table + elsewhere))
missing = [name for name in runnable if name not in used]
verdict = "not ok" if missing or len(runnable) < 80 else "ok"
print(f"{verdict} {number + 1} - all {len(runnable)} instructions are tried", *missing)
print(f"1..{number + 1}")
