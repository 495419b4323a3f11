"""Runs the benchmark's programs on Remi and on Linux, under one QEMU and one CPU model."""
import re
import shlex
import subprocess
import time
from pathlib import Path

TIMEOUT = 300

Rows = dict[str, float]


def run(command: list[str]) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=TIMEOUT, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{shlex.join(command)} failed:\n{done.stdout[-2000:]}")
    return done.stdout


def seconds_of(command: list[str]) -> float:
    start = time.perf_counter()
    run(command)
    return time.perf_counter() - start


def parse_rows(output: str) -> Rows:
    return {name: float(value) for name, value in re.findall(r"^row (\S+) (\S+)", output, re.M)}


class Machines:
    def __init__(self, build: Path, linux: Path):
        self.build, self.linux, self.programs = build, linux, build / "bench"
        planned = shlex.split(run(self.remi("hello.elf", "--dry-run")))
        self.qemu, self.cpu = planned[0], planned[planned.index("-cpu") + 1]

    def remi(self, program: str, *more: str, command: str = "bin/remi") -> list[str]:
        return [str(self.build / command), "run", "--timeout", str(TIMEOUT),
                str(self.programs / program), *more]

    def plain(self, kernel: Path, machine: str, *more: str) -> list[str]:
        return [self.qemu, "-nodefaults", "-no-user-config", "-no-reboot", "-display", "none",
                "-accel", "tcg", "-cpu", self.cpu, "-m", "256M", "-serial", "stdio",
                "-machine", machine, "-kernel", str(kernel), *more]

    def empty_guest(self) -> list[str]:
        return self.plain(self.programs / "empty.elf", "microvm,acpi=off,pit=off,pic=off,rtc=off")

    def remi_on_serial_port(self, program: str, arguments: str) -> list[str]:
        return self.plain(self.build / "remi.elf", "microvm,acpi=off",
                          "-initrd", str(self.programs / program), "-append", arguments)

    def linux_boot(self, arguments: str, *more: str, initrd: str = "initrd") -> list[str]:
        options = "console=ttyS0 quiet mitigations=off tsc=reliable reboot=t panic=-1"
        return self.plain(self.linux, "microvm,acpi=off", "-initrd", str(self.programs / initrd),
                          "-append", f"{options} -- {arguments}", *more)

    def linux_rows(self, arguments: str, *more: str, initrd: str = "initrd") -> Rows:
        output = run(self.linux_boot(arguments, *more, initrd=initrd))
        if "finished" not in output:
            raise SystemExit(f"Linux did not finish:\n{output[-2000:]}")
        return parse_rows(output)
