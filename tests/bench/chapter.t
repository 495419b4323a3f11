#!/usr/bin/env python3
"""Holds the walk-through in docs/internals.md to what the kernel runs for a divide by zero."""
import os
import re
import subprocess
import sys
from pathlib import Path

FILES_MAX = 12


def profile(row):
    """The kernel's functions and their files, in the order that they first run."""
    command = [sys.executable, "-B", "tests/bench/profile.py", os.environ["BUILD"], row]
    listing = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return re.findall(r"^ *\d+  (\w+) +((?:arch|kernel)/\S+)$", listing, re.M)


compiler = subprocess.run("tests/support/measuring_compiler.sh", stdout=subprocess.PIPE, text=True)
if compiler.returncode:
    print("1..0 # SKIP", compiler.stdout.strip())
    sys.exit()

chapter = Path("docs/internals.md").read_text()
told = re.findall(r"^ *(\w+) +((?:arch|kernel)/\S+)", chapter, re.M)
run = profile("divide-exception")
files = {file for _, file in profile("fault-resume")}
checks = {f"{function} of {file} runs": (function, file) in run for function, file in told}
checks["they run in the chapter's order"] = len(told) > 10 and [
    place for place in run if place in told] == told
checks[f"a fault and its resume pass through {len(files)} files"] = len(files) <= FILES_MAX
for path in sorted(set(re.findall(r"`((?:arch|kernel|lib)/[\w/.]*)`", chapter))):
    checks[f"{path} exists"] = Path(path).exists()

for number, (name, passed) in enumerate(checks.items(), 1):
    print(f"{'' if passed else 'not '}ok {number} - {name}")
print(f"1..{len(checks)}")
