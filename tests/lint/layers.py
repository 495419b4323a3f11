#!/usr/bin/env python3
"""Checks that every include and every call goes downward, and that none goes in a circle.

Usage: layers.py NM BUILD. Calls are read from the symbols of the objects under BUILD.
"""
import graphlib
import re
import subprocess
import sys
from pathlib import Path

Graph = dict[str, set[str]]

KERNEL = ["kernel/abi/", "arch/", "kernel/base/", "kernel/vax/", "kernel/core/", "kernel/mi/",
          "kernel/modes/", "kernel/calls/", "kernel/"]

# What each layer may use. The library and the command know the kernel only by its ABI.
MAY_USE = {layer: KERNEL[:index + 1] for index, layer in enumerate(KERNEL)}
MAY_USE["lib/"] = ["lib/", "kernel/abi/"]
MAY_USE["qemu/host/"] = ["qemu/host/"]
MAY_USE["qemu/"] = ["qemu/", "qemu/host/", "kernel/abi/"]
MAY_USE["tools/"] = ["tools/", *MAY_USE["qemu/"]]

ARCH_CONTRACT = {"arch/arch.h", "arch/context.h", "arch/inline.h"}
INCLUDE_FOLDERS = ["", "kernel", "kernel/abi", "lib", "lib/include", "tools"]
NEVER_LINKED = {"arch/offsets.c", "arch/debugger/support.c", "tools/cc/utf16_preload.c"}
THE_ONE_UPWARD_CALL = ("arch/boot.S", "kernel/main.c")
NOT_PORTABLE = re.compile(r"__asm__|\basm\b|[.>]r(?:[abcd]x|[sd]i|[sb]p|8|9|1[0-5])\b")

CONTEXT_FIELD = (r"(?:(?:context|caller|registers)(?:\.|->)(?:pc|status|flags|length|psl|depth)"
                 r"|(?:\.|->)(?:stop|is_32_bit|completing))")
WRITES_CONTEXT = re.compile(CONTEXT_FIELD + r" *(?:[-+|&^]?=[^=]|\+\+|--)")
KNOWS_MI = re.compile(r"\b(?:MI|SCB)_[A-Z]")
KERNEL_FILES_MAX = 120  # so that it stays a kernel that one can read


def layer_of(path: str) -> str:
    return next(layer for layer in MAY_USE if path.startswith(layer))


def includes_of(path: Path) -> set[str]:
    found = set()
    for quote, name in re.findall(r'^#include ([<"])(.+?)[>"]', path.read_text(), re.MULTILINE):
        folders = [str(path.parent), *INCLUDE_FOLDERS] if quote == '"' else ["kernel/abi"]
        if path.parts[0] == "lib":
            folders.append("lib/include")
        candidates = [Path(folder, name) for folder in folders]
        found.update([str(file) for file in candidates if file.is_file()][:1])
    return found


def calls_between(objects: dict[str, Path], nm: str) -> Graph:
    """For each source of one program, the sources whose symbols it uses."""
    defined_in, used_by = {}, {}
    for source, file in objects.items():
        listing = subprocess.run([nm, "-gP", file], check=True, capture_output=True, text=True)
        symbols = [line.split()[:2] for line in listing.stdout.splitlines()]
        used_by[source] = [name for name, kind in symbols if kind == "U"]
        defined_in.update({name: source for name, kind in symbols if kind != "U"})
    return {source: {defined_in[name] for name in names if name in defined_in} - {source}
            for source, names in used_by.items()}


def problems_in(graph: Graph, verb: str) -> list[str]:
    problems = [f"{user} {verb} {used}, which is not below it"
                for user in graph for used in graph[user]
                if layer_of(used) not in MAY_USE[layer_of(user)]]
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        problems.append("a cycle: " + f" {verb} ".join(reversed(error.args[1])))
    return problems


def portability_problems(includes: Graph) -> list[str]:
    problems = []
    for source in (name for name in includes if name.startswith("kernel/")):
        private = {name for name in includes[source] if name.startswith("arch/")} - ARCH_CONTRACT
        problems += [f"{source} includes {name}, which is private to arch/" for name in private]
        if NOT_PORTABLE.search(Path(source).read_text()):
            problems.append(f"{source} has assembly or names an x86 register")
        if WRITES_CONTEXT.search(Path(source).read_text()):
            problems.append(f"{source} writes a context's field; use a function of arch/context.h")
    problems += [f"{source} names an exception ID or a vector, which are for the layers above"
                 for source in includes if source.startswith("arch/") and source not in NEVER_LINKED
                 and KNOWS_MI.search(Path(source).read_text())]
    count = sum(source.startswith(("arch/", "kernel/")) for source in includes)
    if count > KERNEL_FILES_MAX:
        problems.append(f"arch/ and kernel/ have {count} source files, of {KERNEL_FILES_MAX}")
    return problems


def object_of(source: Path, build: Path) -> Path:
    if source.parts[0] in ("qemu", "tools"):
        return build / source.with_suffix(".o")
    return build / ("" if source.parts[0] == "lib" else "kernel") / f"{source}.o"


def main(nm: str, build: Path) -> int:
    sources = [path for top in ("arch", "kernel", "lib", "qemu", "tools")
               for path in sorted(Path(top).rglob("*.[chS]"))]
    includes = {str(path): includes_of(path) for path in sources}
    problems = problems_in(includes, "includes") + portability_problems(includes)
    for program in (("arch", "kernel"), ("lib",), ("qemu", "tools")):
        objects = {str(path): object_of(path, build) for path in sources
                   if path.parts[0] in program and path.suffix != ".h"
                   and str(path) not in NEVER_LINKED}
        calls = calls_between(objects, nm)
        calls.get(THE_ONE_UPWARD_CALL[0], set()).discard(THE_ONE_UPWARD_CALL[1])
        problems += problems_in(calls, "calls")
    print("\n".join(problems) or f"layers: {len(sources)} files in order")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
