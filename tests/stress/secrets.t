#!/usr/bin/env python3
"""Nothing that user mode can observe depends on what only an inner mode can read.

The program in secrets/ is linked twice, with different keys in the inner modes. Both images do the
same seeded acts under --deterministic, and their logs must be equal, to the instruction count.
SECRETS_SEED and SECRETS_CHILDREN choose another run.
"""
import os
import struct
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

RECORD = struct.Struct("<8s5Q")  # a label, four values and the time: see secrets/log.c
IS_FULL = bool(os.environ.get("FULL"))
FIRST_SEED = int(os.environ.get("SECRETS_SEED", 1))
CHILDREN = int(os.environ.get("SECRETS_CHILDREN", 3000 if IS_FULL else 60))
CHILDREN_PER_BOOT = 100
RECORDS_SHOWN = 40

MODES = {"executive": 1, "supervisor": 2, "user": 3}
MECHANISMS = {"a callee": 0x01, "an external handler": 0x04, "an exit": 0x08,
              "a return handler": 0x09, "an AST": 0x81}

checks = 0


def check(passed: bool, name: str) -> None:
    global checks
    checks += 1
    print("ok" if passed else "not ok", checks, "-", name, flush=True)


def link(folder: Path) -> list[Path]:
    """Returns the two images."""
    here = Path(__file__).resolve().parent
    keys = here / "secrets/keys.c"
    sources = [*here.glob("common/*.c"), *here.glob("secrets/*.[cS]")]
    compiler = ["remi", "cc", "-O2", "-Wall", "-Wextra"]
    compiler += ["-Werror"] if os.environ.get("WERROR") else []
    subprocess.run([*compiler, "-c", *set(sources) - {keys}], cwd=folder, check=True)
    images = [folder / "zeros", folder / "ones"]
    for image, key in zip(images, ["0", "UINT64_MAX"]):
        subprocess.run([*compiler, f"-DKEY={key}", keys, *sorted(folder.glob("*.o")), "-o", image,
                        "-Wl,--wrap=__remi_run_thread,--wrap=__remi_finish"], check=True)
    return images


def log_of(image: Path, seed: int, children: int) -> bytes:
    """A program can see its own name, so each image runs under the same one."""
    program = image.with_name("program")
    program.write_bytes(image.read_bytes())
    with tempfile.TemporaryFile() as log:
        run = subprocess.run(["remi", "run", "--deterministic", "--timeout", "300", "./program",
                              "--", str(seed), str(children)], cwd=image.parent, stdout=log,
                             stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
                             errors="replace", check=False)
        if run.returncode:  # The last of its reports is the kernel's, if that failed.
            sys.exit("\n".join(run.stderr.splitlines()[-60:] + [f"Status {run.returncode}."]))
        log.seek(0)
        return log.read()


def records(log: bytes) -> list[tuple[str, list[int]]]:
    return [(label.rstrip(b"\0").decode(errors="replace"), values)
            for label, *values in RECORD.iter_unpack(log)]


def show_difference(logs: list[bytes]) -> None:
    zeros, ones = (records(log) + [("the end", [0])] for log in logs)
    at = next(i for i, pair in enumerate(zip(zeros, ones)) if pair[0] != pair[1])
    seeds = [values[0] for label, values in zeros[:at] if label == "seed"]
    print(f"# The logs part at record {at}, in the child with seed {seeds[-1:]}:")
    lines = [("both", record) for record in zeros[max(at - RECORDS_SHOWN, 0):at]]
    lines += [("zeros", record) for record in zeros[at:at + 3]]
    lines += [("ones", record) for record in ones[at:at + 3]]
    for side, (label, (*values, time)) in lines:
        print(f"# {side:5} {time:12} {label:8}", *(f"{value:x}" for value in values))


def tally(log: bytes, counts: Counter[tuple[object, ...]]) -> None:
    for label, values in records(log):
        counts.update([(label,), (label, values[0]), (label, *values[:2])])


def check_coverage(counts: Counter[tuple[object, ...]]) -> None:
    """Equal logs prove little if the children died before they did anything."""
    wanted: dict[str, tuple[object, ...]] = {
        f"{how} in {name} mode": ("entered", mode, mechanism)
        for name, mode in MODES.items() for how, mechanism in MECHANISMS.items()}
    wanted |= {f"a branch in {name} mode": ("landed", mode) for name, mode in MODES.items()}
    wanted |= {"an outward call": ("entered", MODES["user"], 0x82),
               "a trap": ("trap",), "a stack pointer at a secret": ("with SP",),
               "a PC at a secret": ("jump",), "a refusal of a secret": ("caught", 0x4401),
               "a handler's look at registers": ("regs", 1)}
    for name, key in wanted.items():
        check(counts[key] > 0, f"{counts[key]:9} times {name}")


def main() -> None:
    counts: Counter[tuple[object, ...]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        images = link(Path(folder))
        told = [records(log_of(image, 0, 0))[0][1][0] for image in images]
        check(told == [0, 2**64 - 1], "a service that gives its key away shows in the logs")
        for seed in range(FIRST_SEED, FIRST_SEED + CHILDREN, CHILDREN_PER_BOOT):
            children = min(CHILDREN_PER_BOOT, FIRST_SEED + CHILDREN - seed)
            logs = [log_of(image, seed, children) for image in images]
            tally(logs[0], counts)
            if logs[0] != logs[1]:
                check(False, "user mode observes the same with either key")
                show_difference(logs)
                if log_of(images[0], seed, children) != logs[0]:
                    print("# Two runs with one key differ too, so --deterministic is to blame.")
                break
        else:
            check(True, f"user mode observes the same with either key, in {CHILDREN} processes")
    check_coverage(counts)
    print(f"1..{checks}")


main()
