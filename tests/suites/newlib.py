"""newlib's own testsuite, at -O0 and -O2."""

import os
import re
from pathlib import Path

from suite import Case, run_suite, unpack

TARBALL = os.environ.get("NEWLIB_TARBALL") or "/usr/src/newlib/newlib-3.3.0.tar.xz"
SAMPLE_SIZE = 6


def output_of(source: Path) -> list[str]:
    """A test that is judged by its output lists the lines in a script beside it."""
    script = source.with_suffix(".exp")
    return re.findall(r'^"(.*)"$', script.read_text(), re.M) if script.exists() else []


def main() -> None:
    top = unpack(TARBALL, "newlib-source", "testsuite", "*/newlib/testsuite") / "newlib/testsuite"
    cases = [
        Case(
            f"{source.relative_to(top)} {level}",
            [level, f"-I{top}/include", str(source)],
            output_of(source),
        )
        for source in sorted(top.glob("newlib.*/*.c"))
        for level in ("-O0", "-O2")
    ]
    run_suite("newlib", cases, SAMPLE_SIZE)


main()
