#!/usr/bin/env python3
"""The table in docs/limits.md agrees with the headers, and lacks none of the ABI's limits."""
import re
import subprocess
from pathlib import Path

UNITS = {"": 1, "KiB": 1 << 10, "MiB": 1 << 20, "GiB": 1 << 30}
ROW = re.compile(r"^\|[^|]*\| ([\d,]+) ?(\w*) \|[^|]*\| `(\w+)` \|$", re.MULTILINE)
KERNEL_HEADERS = ["core/elf.h", "mi/invocation.h", "remi/channel.h", "remi/report.h",
                  "remi/files.h"]

limits = {name: int(number.replace(",", "")) * UNITS[unit]
          for number, unit, name in ROW.findall(Path("docs/limits.md").read_text())}
source = "".join(f'#include "{header}"\n' for header in KERNEL_HEADERS + ["qemu/channel/images.h"])
source += "".join(f'_Static_assert({name} == {value}, "{name}");\n'
                  for name, value in limits.items())
compiler = subprocess.run(["cc", "-fsyntax-only", "-I.", "-Ikernel", "-Ikernel/abi", "-xc", "-"],
                          input=source, text=True, check=False)

abi = "".join(path.read_text() for path in Path("kernel/abi/remi").glob("*.h"))
missing = sorted(set(re.findall(r"#define ((?:REMI|MI)_\w+_MAX)\b", abi)) - set(limits))

print("1..2")
print("not ok" if compiler.returncode else "ok", f"1 - the {len(limits)} values are the headers'")
print("not ok" if missing else "ok", "2 - every limit of the ABI is listed", *missing)
