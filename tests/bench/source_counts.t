#!/bin/sh
# What MI source may cost, in instructions, as a multiple of the same work in C.
set -eu
why=$(tests/support/measuring_compiler.sh) || exec echo "1..0 # SKIP $why"
budgets='binary-loop 4
overflow 1.5
sigexcp 1.5
external-handler 1.5
retexcpd 1.5
sigexcp-resumed 1.5
internal-handler 1.5'

counts=$(remi run --timeout 100 --deterministic "$BUILD/bench/source_rows.elf")
{ echo "$counts" && echo "$budgets"; } | awk '
    $1 == "row" { count[$2] = $3; next }
    {
        in_c = count[$1 "-in-c"]
        is_within = count[$1] > 0 && count[$1] <= $2 * in_c
        printf "%sok %d - %s takes %s, of %s times %s\n", is_within ? "" : "not ", ++tests, $1,
            count[$1], $2, in_c
    }
    END { print "1.." tests }'
