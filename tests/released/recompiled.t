#!/usr/bin/env python3
"""A release's sources still compile with today's headers and library, and then run."""
import tempfile
from pathlib import Path

from programs import Program, test_all


def run_recompiled(program: Program) -> str:
    with tempfile.TemporaryDirectory() as folder:
        image = Path(folder) / "program.elf"
        return program.compile("remi", image) or program.run(image)


test_all("recompiled", run_recompiled)
