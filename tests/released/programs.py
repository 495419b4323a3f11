"""Runs the guest tests and examples of each release on today's kernel and command, and prints TAP.

Each is run as its own commit ran it: a guest test with the options in its comments, and an example
with the input, options and output that are recorded for it. `make test` runs those in sample.txt,
at -O2. `make test-all` runs them all, at each of their levels.
"""
import os
import re
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from release import Release, Unavailable, releases, table

IS_FULL = bool(os.environ.get("FULL"))
TIMEOUT = "3600" if IS_FULL else "120"


@dataclass
class Program:
    release: Release
    file: str
    level: str
    options: list[str]  # for `remi run`, with any more source files among them

    def compile(self, remi: Path | str, image: Path) -> str:
        """Links it with that command. Returns what went wrong, if anything did."""
        more = [word for word in self.options if word.endswith((".c", ".S"))]
        draft = image.with_suffix(f".{os.getpid()}")
        image.parent.mkdir(parents=True, exist_ok=True)
        compiler = subprocess.run(
            [remi, "cc", self.level, "-Itests/support", self.file, *more, "-o", draft],
            cwd=self.release.source(), capture_output=True, text=True, check=False)
        if compiler.returncode:
            return f"it did not compile:\n{compiler.stderr}"
        draft.rename(image)
        return ""

    def run(self, image: Path) -> str:
        """Runs it with today's command. Returns what went wrong, if anything did."""
        options = [word for word in self.options if not word.endswith((".c", ".S"))]
        run = subprocess.run(["remi", "run", "--timeout", TIMEOUT, *options, image],
                             input=self.record("in"), capture_output=True, text=True,
                             errors="replace", check=False)
        judge = self._judge_example if self.file.startswith("examples/") else self._judge_test
        fault = judge(run.stdout, run.returncode)
        return fault and "\n".join([fault, *run.stderr.splitlines()[-20:]])

    def record(self, kind: str) -> str:
        path = self.release.source() / f"tests/command/examples/{Path(self.file).stem}.{kind}"
        return path.read_text() if self.file.startswith("examples/") and path.exists() else ""

    def corrected(self) -> dict[str, str]:
        """The checks that may fail, each with its reason."""
        return {check: reason for commit, file, check, reason in table("corrected.txt", "|")
                if (commit, file) == (self.release.name, self.file)}

    def _judge_example(self, output: str, status: int) -> str:
        if output == self.record("out") and status == int(self.record("status") or 0):
            return ""
        return f"it ended with status {status} and printed:\n{output}wanted:\n{self.record('out')}"

    def _judge_test(self, output: str, status: int) -> str:
        checks = re.findall(r"^(not )?ok \d+ - (.*)$", output, re.MULTILINE)
        failed = {name for has_failed, name in checks if has_failed}
        corrected = set(self.corrected())
        faults = [f"failed: {name}" for name in sorted(failed - corrected)]
        faults += [f"corrected.txt names a check that did not run: {name}"
                   for name in sorted(corrected - {name for _, name in checks})]
        if not checks or f"1..{len(checks)}" not in output.splitlines() or status != bool(failed):
            faults.append(f"it ended with status {status} after {len(checks)} checks")
        return "\n".join(faults)


def setting(name: str, text: str) -> list[str]:
    """The words after "remi-NAME:" in a guest test's comments, as tests/run.sh reads them."""
    found = re.search(rf"remi-{name}:(.*?)(\*/|$)", text.replace("\n * -", " -"), re.MULTILINE)
    return found[1].split() if found else []


def programs_of(release: Release) -> Iterator[Program]:
    source = release.source()
    files = [file for commit, file in table("sample.txt") if commit == release.name]
    if IS_FULL or not files:
        files = sorted(str(path.relative_to(source))
                       for pattern in ("tests/guest/*/*.c", "examples/*.[cS]")
                       for path in source.glob(pattern))
    for file in files:
        text = (source / file).read_text()
        levels = ["-O0", "-O2", "-O3"] if file.startswith("examples/") else setting("levels", text)
        for level in levels if IS_FULL and levels else ["-O2"]:
            program = Program(release, file, level, setting("options", text))
            program.options += program.record("options").split()
            yield program


def test_all(manner: str, test: Callable[[Program], str]) -> None:
    """`test` links and runs one program, and returns what went wrong."""
    count = 0
    for release in releases():
        try:
            for program in programs_of(release):
                for check, why in program.corrected().items():
                    print(f'# "{check}" in {program.file} is excluded: {why}')
                if "*" in program.corrected():
                    continue
                fault = test(program)
                count += 1
                print("not ok" if fault else "ok", count, "-", release.name, program.file,
                      program.level, manner)
                for line in fault.splitlines():
                    print("#", line, flush=True)
        except Unavailable as reason:
            count += 1
            print(f"ok {count} - the programs of {release.name} {manner} # SKIP {reason}")
    print(f"1..{count}")
