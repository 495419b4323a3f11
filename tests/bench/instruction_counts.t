#!/bin/sh
# Instruction counts repeat exactly, so a path that has grown shows here. Each budget is a few per
# cent above the count, and no more than its aim in docs/performance.md allows.
set -eu
why=$(tests/support/measuring_compiler.sh) || exec echo "1..0 # SKIP $why"
budgets='null-trap 26
fault-resume 386
signal-resume 380
signal-branch 303
unwind-10 1880
unwind-100 15100
unwind-10000 1480000
callx-rtx 120
callx-rtx-255 120
mode-round-trip 2000
ast 1620
thread-switch 560
signal-resume-1000-threads 390
kernel-bytes-per-invocation 264
kernel-bytes-per-thread 17500'

counts=$(remi run --timeout 100 --deterministic "$BUILD/bench/rows.elf")
{ echo "$counts" && echo "$budgets"; } | awk '
    $1 == "row" { count[$2] = $3; next }
    {
        is_within = $1 in count && count[$1] > 0 && count[$1] <= $2
        printf "%sok %d - %s takes %s, of %s\n", is_within ? "" : "not ", ++tests, $1, count[$1], $2
    }
    END { print "1.." tests }'
