"""newlib's own testsuite, at -O0 and -O2."""

import re
from pathlib import Path

from suite import Case, find_tarball, run_suite, unpack

SAMPLE_SIZE = 6


def output_of(source: Path) -> list[str]:
    """A test that is judged by its output lists the lines in a script beside it."""
    script = source.with_suffix(".exp")
    return re.findall(r'^"(.*)"$', script.read_text(), re.M) if script.exists() else []


def main() -> None:
    tarball = find_tarball("NEWLIB_TARBALL", "/usr/src/newlib/newlib-*.tar.*", "newlib-source")
    top = unpack(tarball, "testsuite", "*/newlib/testsuite") / "newlib/testsuite"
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
