"""GCC's gcc.c-torture/execute, at -O0 and -O2, with the options that GCC's own driver gives."""

import os
import re
import subprocess
from pathlib import Path

from suite import Case, find_tarball, run_suite, unpack

SAMPLE_SIZE = 16
FOLDER_OPTIONS = {
    "execute": "",
    "ieee": "-fno-inline",
    "builtins": "-fno-tree-dse -fno-tree-loop-distribute-patterns -fno-tracer -fno-ipa-ra"
    " -fno-inline-functions -Wl,--allow-multiple-definition",
}


def is_our_target(selector: str) -> bool:
    if "target" not in selector:
        return True
    return ("x86_64" in selector and "ia32" not in selector) or "fpic" in selector


def options_of(source: Path) -> list[str]:
    """They are in comments of the source, or on an unindented line of a script beside it."""
    text = source.read_text(errors="replace")
    found = re.findall(r'dg-(?:additional-)?options\s+\{?\s*"([^"]*)"(.*)', text)
    options = [words for words, selector in found if is_our_target(selector)]
    script = source.with_suffix(".x")
    if script.exists():
        options += re.findall(r"^(?:set|lappend) additional_flags (.*)", script.read_text(), re.M)
    return " ".join([FOLDER_OPTIONS[source.parent.name], *options]).replace('"', "").split()


def companions_of(source: Path) -> list[str]:
    if source.parent.name != "builtins":
        return []
    return [str(source.with_name(f"{source.stem}-lib.c")), str(source.parent / "lib/main.c")]


def gcc_tarball() -> str:
    """Only the compiler's own release will do: a suite tests what its release has mended."""
    compiler = os.environ.get("CROSS", "x86_64-linux-gnu-") + "gcc"
    major = subprocess.check_output([compiler, "-dumpversion"], text=True).strip().split(".")[0]
    pattern = f"/usr/src/gcc-{major}/gcc-{major}*.tar.*"
    return find_tarball("GCC_TARBALL", pattern, f"gcc-{major}-source")


def main() -> None:
    members = ["*/gcc/testsuite/gcc.c-torture/execute", "*/gcc/testsuite/gcc.dg/*.h"]
    top = unpack(gcc_tarball(), "torture", *members)
    top /= "gcc/testsuite/gcc.c-torture/execute"
    sources = [*top.glob("*.c"), *top.glob("ieee/*.c"), *top.glob("builtins/*.c")]
    cases = [
        Case(
            f"{source.relative_to(top)} {level}",
            [level, *options_of(source), str(source), *companions_of(source)],
        )
        for source in sorted(sources)
        if not source.name.endswith("-lib.c")
        for level in ("-O0", "-O2")
    ]
    run_suite("torture", cases, SAMPLE_SIZE)


main()
