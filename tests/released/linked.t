#!/usr/bin/env python3
"""Images linked with a release's own headers, library and start-up still run. They are cached."""
from programs import Program, test_all


def run_as_linked(program: Program) -> str:
    build = program.release.build()
    image = build / "images" / f"{program.file}{program.level}.elf"
    fault = "" if image.exists() else program.compile(build / "bin/remi", image)
    return fault or program.run(image)


test_all("as linked then", run_as_linked)
