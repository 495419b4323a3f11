"""Runs the cases of an outside test suite on Remi, and prints TAP.

With FULL=1 it runs them all, with names as arguments those, and otherwise a seeded sample.
"""

import fcntl
import fnmatch
import glob
import os
import random
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).parent
BUILD = Path(os.environ.get("BUILD", "build")).resolve()
CACHE = Path(os.environ.get("CACHE", BUILD / "cache")).resolve()
TIMEOUT_SECONDS = 120
PROGRESS_EVERY = 100
TMPNAM_FOLDER = "/tmp"


@dataclass
class Case:
    name: str
    arguments: list[str]
    output: list[str] = field(default_factory=list)  # a pattern for each line, if that is judged


def find_tarball(variable: str, pattern: str, package: str) -> str:
    """The one that the variable names, or else Debian's. Without either, the suite is skipped."""
    tarball = os.environ.get(variable) or max(glob.glob(pattern), default="")
    if not tarball:
        print(f"1..0 # SKIP {package} is missing, and {variable} names no tarball")
        sys.exit()
    return tarball


def unpack(tarball: str, name: str, *members: str) -> Path:
    """Unpacks those members into the cache, once, without the tarball's top folder."""
    folder = CACHE / f"{name}-{Path(tarball).name.split('.tar')[0]}"
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            partial = Path(f"{folder}.new")
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            command = ["tar", "-xf", tarball, "-C", str(partial), "--strip-components=1"]
            subprocess.run([*command, "--no-same-owner", "--wildcards", *members], check=True)
            partial.rename(folder)
    return folder


def read_exclusions(suite: str) -> dict[str, str]:
    lines = (HERE / f"{suite}.excluded").read_text().splitlines()
    pairs = (line.split(":", 1) for line in lines if line and not line.startswith("#"))
    return {pattern: reason.strip() for pattern, reason in pairs}


def fault_of(case: Case) -> str:
    """What went wrong, or nothing. Each case has a folder of its own to make files in."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["--timeout", str(TIMEOUT_SECONDS), "--dir", ".", "--dir", TMPNAM_FOLDER]
        command = [str(BUILD / "bin/remi"), "run", *options, "-w", *case.arguments]
        run = subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
        )
    if run.returncode != 0:
        return f"status {run.returncode}\n{run.stdout[-1000:]}{run.stderr[-2000:]}"
    lines = run.stdout.splitlines() + [""] * len(case.output)
    for line, pattern in zip(lines, case.output):
        if not fnmatch.fnmatchcase(line, pattern):
            return f"printed {line!r}, not {pattern!r}"
    return ""


def reasons_against(case: Case, exclusions: dict[str, str]) -> list[str]:
    return [why for name, why in exclusions.items() if fnmatch.fnmatchcase(case.name, name)]


def choose(cases: list[Case], exclusions: dict[str, str], sample_size: int) -> list[Case]:
    if sys.argv[1:]:
        return [case for case in cases if any(name in case.name for name in sys.argv[1:])]
    if os.environ.get("FULL") or len(cases) <= sample_size:
        return cases
    cases = [case for case in cases if not reasons_against(case, exclusions)]
    seed = os.environ.get("SEED", "1")
    print(f"# {sample_size} of {len(cases)} cases, chosen by SEED={seed}")
    return random.Random(seed).sample(cases, sample_size)


def run_suite(suite: str, cases: list[Case], sample_size: int) -> None:
    exclusions = read_exclusions(suite)
    chosen = choose(cases, exclusions, sample_size)
    if not chosen:
        sys.exit("No case was found.")
    print(f"1..{len(chosen)}")
    failed = 0
    for number, case in enumerate(chosen, 1):
        reasons = reasons_against(case, exclusions)
        fault = "" if reasons else fault_of(case)
        failed += bool(fault)
        skip = f" # SKIP {reasons[0]}" if reasons else ""
        print(f"{'not ok' if fault else 'ok'} {number} - {case.name}{skip}")
        print("".join(f"# {line}\n" for line in fault.splitlines()), end="", flush=True)
        if number % PROGRESS_EVERY == 0:
            print(f"# {suite}: {number} of {len(chosen)}, {failed} failed", file=sys.stderr)
    sys.exit(failed != 0)
