"""Compares Remi's REI with that of SIMH's VAX-11/780, on seeded cases. It prints TAP.

The first comparison is examples/rei_table.c's: the PSL after one REI, or a fault.

The second is of the whole state. Each machine starts at IPL 31 on the interrupt stack, with a
given ASTLVL and SISR, and with a frame that holds POPPED on each of its five stacks. One REI
enters CURRENT, and a second pops that frame and lands on a NOP and a breakpoint. Whichever vector
is taken first reports itself, the PC and PSL that it saved, its own PSL, SISR, and how many slots
each stack has lost.
"""

import os
import random
import subprocess
import sys
from collections import Counter

import simh
from simh import Trial

CM, TP, FPD, IS, T = 1 << 31, 1 << 30, 1 << 27, 1 << 26, 1 << 4
DV_FU_IV = 0xE0
MUST_BE_ZERO = [1 << bit for bit in range(32) if 0x3020FF00 >> bit & 1]
FIELDS = [1 << bit for bit in (31, 27, 26, 25, 24, 23, 22, 20, 19, 18, 17, 16, 7, 6, 5)]

SEED = int(os.environ.get("SEED", "780"))
WARNINGS = ["-Wall", "-Wextra"] + (["-Werror"] if os.environ.get("WERROR") else [])
SCALE = 10 if os.environ.get("FULL") else 1
chance = random.Random(SEED)


def possible_psl(innermost: int = 0) -> int:
    """One that a VAX can have, apart from CM, T and TP."""
    mode = chance.choice([mode for mode in (0, 0, 0, 1, 2, 3) if mode >= innermost])
    ipl = chance.choice([0, 1, 2, 3, 31, chance.randrange(32)]) if mode == 0 else 0
    psl = mode << 24 | chance.randrange(mode, 4) << 22 | ipl << 16 | chance.randrange(16)
    if chance.random() < 0.3:
        psl |= chance.getrandbits(32) & (FPD | DV_FU_IV)
    return psl | IS if ipl and chance.random() < 0.5 else psl


def sometimes(bits: int, share: float) -> int:
    return bits if chance.random() < share else 0


def near_miss(current: int) -> int:
    """A PSL to pop: most are valid or one bit away from it."""
    psl = possible_psl(current >> 24 & 3 if chance.random() < 0.8 else 0)
    return psl ^ sometimes(chance.choice(FIELDS), 0.3) ^ sometimes(chance.choice(MUST_BE_ZERO), .05)


def table_trial() -> Trial:
    compatible = CM | 0x03C00000 | chance.randrange(16)
    current = compatible if chance.random() < 0.05 else possible_psl()
    if chance.random() < 0.15:
        return Trial(current, compatible ^ sometimes(chance.choice(FIELDS), 0.5))
    return Trial(current, near_miss(current))


def state_trial() -> Trial:
    """Under CM or FPD, SIMH would not run the code. Level 3 is the kernel's own."""
    current = possible_psl() & ~FPD | sometimes(T, 0.25) | sometimes(TP, 0.02)
    popped = near_miss(current) & ~(CM | FPD) | sometimes(T, 0.2) | sometimes(TP, 0.1)
    requests = sometimes(chance.getrandbits(16) & chance.getrandbits(16) & 0xFFF2, 0.3)
    if chance.random() < 0.9:  # most wait for the second REI
        requests &= (2 << (current >> 16 & 31)) - 1
    return Trial(current, popped, chance.choice([0, 1, 2, 3, 3, 4, 4]), requests)


def remi(source: str, lines: list[str]) -> list[str]:
    return subprocess.run(["remi", "run", "--privileged", "--timeout", str(100 * SCALE), "-O2",
                           *WARNINGS, source], input="\n".join(lines) + "\n",
                          text=True, stdout=subprocess.PIPE, check=True).stdout.splitlines()


def report(number: int, name: str, problems: list[str]) -> bool:
    print(f"{'not ' if problems else ''}ok {number} - {name}")
    for problem in problems[:10]:
        print(f"# seed {SEED}: {problem}")
    return not problems


def differences(lines: list[str], got: list[str], wanted: list[str]) -> list[str]:
    return [f"{line}: Remi {ours}, SIMH {theirs}"
            for line, ours, theirs in zip(lines, got, wanted, strict=True) if ours != theirs]


def rare(kinds: list[str], wanted: list[str]) -> list[str]:
    counts = Counter(kinds)
    print("#", ", ".join(f"{kind}: {count}" for kind, count in sorted(counts.items())))
    return [f"only {counts[kind]} cases of {kind}" for kind in wanted if counts[kind] < 50]


def compare_table() -> list[bool]:
    trials = [table_trial() for _ in range(20000 * SCALE)]
    lines = [f"{trial.current:08X} {trial.popped:08X}" for trial in trials]
    # Under CM or FPD, SIMH has no REI to run. Its rules look at neither bit of the current PSL.
    runnable = [Trial(trial.current & ~(CM | FPD), trial.popped) for trial in trials]
    # SIMH accepts CM with DV, FU or IV. The architecture does not.
    wanted = ["fault" if trial.popped & CM and trial.popped & DV_FU_IV else answer
              for trial, answer in zip(trials, simh.table(runnable), strict=True)]
    kinds = [answer if answer == "fault" else
             "CM" if int(answer, 16) & CM else "IS" if int(answer, 16) & IS else "other"
             for answer in wanted]
    return [report(1, f"REI-2, REI-3, REI-7: rei_table agrees with SIMH on {len(lines)} lines",
                   differences(lines, remi("examples/rei_table.c", lines), wanted)),
            report(2, "they end in each way", rare(kinds, ["fault", "CM", "IS", "other"]))]


def ending(trial: Trial, state: str) -> str:
    vector, place = state.split()[:2]
    if vector == "18":
        return "refused"
    if place == "-1":
        return "stopped early"
    if vector == "28":
        return "TP carried" if place == "0" and not trial.popped & TP else "traced"
    return {"2C": "landed", "88": "AST request"}.get(vector, "software interrupt")


def compare_states() -> list[bool]:
    trials = [state_trial() for _ in range(4000 * SCALE)]
    lines = [" ".join(f"{value:08X}" for value in trial) for trial in trials]
    wanted = simh.states(trials)
    kinds = ["refused", "TP carried", "traced", "landed", "AST request", "software interrupt"]
    return [report(3, "REI-5, REI-6, REI-8, REI-9, REI-10, VAX-6: stack pointers, TP and requests "
                   f"agree with SIMH in {len(lines)} trials",
                   differences(lines, remi("tests/vax/rei_state.c", lines), wanted)),
            report(4, "they end in each way", rare(list(map(ending, trials, wanted)), kinds))]


if __name__ == "__main__":
    print("1..4")
    sys.exit(not all(compare_table() + compare_states()))
