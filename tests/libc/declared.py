#!/usr/bin/env python3
"""Holds the sysroot's headers to its libraries, and both to the manual's list of what is missing.

Usage: declared.py FOLDER, an empty one to work in. Prints TAP.
"""
import os
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

MANUAL = Path("docs/library.md")
SECTION = "What is missing"
WHERE = f'{MANUAL}, "{SECTION}"'
SYSROOT = Path(os.environ["BUILD"], "sysroot")
CROSS = os.environ["CROSS"]

# In these the compiler has to find every header whole. `make test` tries the first.
DIALECTS = [[], ["-std=c99", "-pedantic-errors"], ["-std=c11", "-D_POSIX_C_SOURCE=200809L"],
            ["-D_GNU_SOURCE"]]

# Headers that programs reach through another.
PART_OF = {"sys/_default_fcntl.h": "fcntl.h", "sys/signal.h": "signal.h",
           "sys/unistd.h": "unistd.h"}


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def write_includer(path: Path, *headers: str, rest: str = "typedef int not_empty;") -> Path:
    path.write_text("".join(f"#include <{header}>\n" for header in headers) + rest + "\n")
    return path


def failures_alone(headers: list[str], options: list[str], work: Path) -> list[str]:
    """One run of the compiler takes all the files, and goes on past those that fail."""
    files = [write_includer(work / f"alone_{header.replace('/', '_')}.c", header)
             for header in headers]
    result = run("remi", "cc", "-fsyntax-only", *options, *files)
    return result.stderr.splitlines()[:40] or ["the compiler failed"] if result.returncode else []


def declared_names(headers: list[str], work: Path) -> dict[str, str]:
    """Each public function and variable, with its header. Names that start with _ are private."""
    source = write_includer(work / "all.c", *headers)
    options = ["-D_GNU_SOURCE", "-w", str(source)]
    result = run("remi", "cc", "-fsyntax-only", "-aux-info", work / "functions", *options)
    if result.returncode:
        sys.exit(f"The headers do not compile together:\n{result.stderr}")
    function = r"^/\* \S*?include/(?:newlib/)?(\S+):\d+:.C \*/ extern .*?\b(\w+) \((?!\*)"
    found = {name: header for header, name
             in re.findall(function, (work / "functions").read_text(), re.MULTILINE)}
    header = ""
    for line in run("remi", "cc", "-E", *options).stdout.splitlines():
        if marker := re.match(r'# \d+ ".*?include/(?:newlib/)?(.*)"', line):
            header = marker[1]
        elif variable := re.fullmatch(r"\s*extern [\w\s*]*?(\w+)(\[\w*\])?;\s*", line):
            found[variable[1]] = header
    return {name: header for name, header in found.items() if not name.startswith("_")}


def linking_symbols() -> set[str]:
    """What the libraries define, less each member that needs something which is not there."""
    listing = run(f"{CROSS}nm", "-g", "-P", "-A", *sorted(SYSROOT.glob("lib/*.[ao]"))).stdout
    defines, needs = defaultdict(set), defaultdict(set)
    for member, name, kind in re.findall(r"^(.*): (\S+) (\w)", listing, re.MULTILINE):
        if kind not in "wv":
            (needs if kind == "U" else defines)[member].add(name)

    # The program, libgcc and the link script supply the rest.
    libgcc = run(f"{CROSS}gcc", "-print-libgcc-file-name").stdout.strip()
    outside = {"main", "_GLOBAL_OFFSET_TABLE_",
               *run(f"{CROSS}nm", "-g", "-j", "--defined-only", libgcc).stdout.split(),
               *re.findall(r"(\w+) =", (SYSROOT / "lib/remi.ld").read_text())}
    while True:
        symbols = outside.union(*defines.values())
        broken = [member for member in defines if needs[member] - symbols]
        if not broken:
            return symbols
        for member in broken:
            del defines[member]


def link_errors(names: list[str], headers: list[str], work: Path) -> list[str]:
    """Links one program that uses them all, through the headers, which may rename some."""
    uses = "".join(f"#undef {name}\nvoid *use_{name} = (void *)&{name};\n" for name in names)
    source = write_includer(work / "uses.c", *headers, rest=uses + "int main(void) { return 0; }")
    result = run("remi", "cc", "-D_GNU_SOURCE", "-w", source, "-lm", "-lc", "-o", work / "uses")
    return result.stderr.splitlines()[:40] or ["the linker failed"] if result.returncode else []


def listed_as_missing() -> tuple[set[str], set[str]]:
    """The functions in the last column of that section's tables, and the headers."""
    section = MANUAL.read_text().split(f"\n## {SECTION}\n")[1].split("\n## ")[0]
    cells = " ".join(re.findall(r"^\|.*\|(.*)\|$", section, re.MULTILINE))
    return set(re.findall(r"`(\w+)`", cells)), set(re.findall(r"`<(.+?)>`", cells))


def advice_to_list(unlisted: dict[str, str]) -> list[str]:
    by_header = defaultdict(list)
    for name, header in sorted(unlisted.items()):
        by_header[PART_OF.get(header, header)].append(f"`{name}`")
    return [f"In {WHERE}, add to the row of <{header}>, or else define: {', '.join(names)}"
            for header, names in sorted(by_header.items())]


def main(work: Path) -> None:
    include = SYSROOT / "include"
    headers = sorted(str(path.relative_to(include)) for path in include.rglob("*.h"))
    checks = [(f"all {len(headers)} headers compile alone {' '.join(options)}",
               failures_alone(headers, options, work))
              for options in (DIALECTS if os.environ.get("FULL") else DIALECTS[:1])]

    # Those in a folder come in through the others, except for sys/.
    public = [header for header in headers if re.fullmatch(r"(sys/)?[a-z]\w*\.h", header)
              and header != "tgmath.h"]
    declared, links = declared_names(public, work), linking_symbols()
    functions, absent_headers = listed_as_missing()
    unlisted = {name: header for name, header in declared.items() if name not in links | functions}
    checks += [
        (f"each of {len(declared)} declared names links, or is listed as missing",
         advice_to_list(unlisted) if len(declared) > 1000 else ["too few names were found"]),
        ("those that link do so in one program",
         link_errors(sorted(declared.keys() & links), public, work)),
        (f"none of the {len(functions)} that are listed as missing links",
         [f"In {WHERE}, remove `{name}`: it links." for name in sorted(functions & links)]),
        ("no header that is listed as missing is there",
         [f"In {WHERE}, remove `<{name}>`: it is installed."
          for name in sorted(absent_headers.intersection(headers))]),
    ]
    for number, (name, problems) in enumerate(checks, 1):
        print(f"{'not ' if problems else ''}ok {number} - {name}")
        print("".join(f"# {problem}\n" for problem in problems), end="")
    print(f"1..{len(checks)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
