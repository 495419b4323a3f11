"""Runs experiments with REI on SIMH's VAX-11/780."""

import subprocess
import tempfile
from typing import Iterable, NamedTuple

REI, NOP, BPT = 0x02, 0x01, 0x03
FIRST_REI, SECOND_REI, LANDING = 0x1000, 0x1010, 0x1020
HANDLERS = 0x2000  # zeros, which are HALT; each vector has the one at its own offset
STACKS = {"ksp": 0x3000, "esp": 0x4000, "ssp": 0x5000, "usp": 0x6000, "is": 0x7000}
ON_INTERRUPT_STACK = 1
HIGHEST = 0x041F0000  # IPL 31 on the interrupt stack


class Trial(NamedTuple):
    current: int
    popped: int
    ast_level: int = 4
    requests: int = 0


def simulate(commands: Iterable[str], values_each: int) -> list[list[int]]:
    """Returns what the commands examined, so many values to a row."""
    setup = [f"d -b {FIRST_REI:x} {REI}", f"d -b {SECOND_REI:x} {REI}",
             f"d -b {LANDING:x} {NOP}", f"d -b {LANDING + 1:x} {BPT}"]
    setup += [f"d -l {offset:x} {HANDLERS + offset + ON_INTERRUPT_STACK:x}"
              for offset in range(0, 0x100, 4)]
    with tempfile.NamedTemporaryFile("w") as script:
        script.write("\n".join([*setup, *commands, "quit", ""]))
        script.flush()
        output = subprocess.run(["vax780", script.name], stdin=subprocess.DEVNULL, text=True,
                                capture_output=True, check=True, timeout=600).stdout
    values = [int(line.split()[1], 16) for line in output.splitlines() if ":\t" in line]
    return [values[at:at + values_each] for at in range(0, len(values), values_each)]


def frame(address: int, pc: int, psl: int) -> list[str]:
    return [f"d -l {address:x} {pc:x}", f"d -l {address + 4:x} {psl:x}"]


def table(trials: list[Trial]) -> list[str]:
    """What examples/rei_table.c should print: one REI, in a machine that is put in CURRENT."""
    sp = STACKS["ksp"]
    commands = ["d astlvl 4"]
    for trial in trials:
        commands += frame(sp, LANDING, trial.popped)
        commands += [f"d psl {trial.current:x}", f"d sp {sp:x}", f"d is {STACKS['is']:x}",
                     f"d pc {SECOND_REI:x}", "step", "e pc,psl"]
    return [f"{psl:08X}" if pc == LANDING else
            "fault" if pc - HANDLERS in (0x18, 0x19) else f"{pc=:X}"
            for pc, psl in simulate(commands, 2)]


def describe(values: list[int]) -> str:
    """A halted machine, in the words of rei_state.c."""
    pc, psl, requests, *stack_pointers = values[:8]
    window = values[8:]
    stack_pointers[-1] += 8  # what the vector pushed
    slots = [(sp - origin) // 4 for sp, origin in zip(stack_pointers, STACKS.values())]
    saved_pc, saved_psl = window[slots[-1]:slots[-1] + 2]
    place = -1 if saved_pc == SECOND_REI else saved_pc - LANDING
    return (f"{pc - 1 - HANDLERS:02X} {place} {saved_psl:08X} {psl & ~0xF:08X} {requests:04X} "
            + " ".join(map(str, slots)))


def states(trials: list[Trial]) -> list[str]:
    """What rei_state.c should print."""
    origin = STACKS["is"]
    commands = []
    for trial in trials:
        for name, address in STACKS.items():
            commands += [f"d {name} {address:x}", *frame(address, LANDING, trial.popped)]
        commands += frame(origin - 8, SECOND_REI, trial.current)
        commands += [f"d psl {HIGHEST:x}", f"d sp {origin - 8:x}", f"d astlvl {trial.ast_level}",
                     f"d sisr {trial.requests:x}", f"d pc {FIRST_REI:x}", "step 10",
                     "e pc,psl,sisr,ksp,esp,ssp,usp,sp", f"e -l {origin - 8:x}:{origin + 4:x}"]
    return [describe(values) for values in simulate(commands, 12)]
