#!/bin/bash
# Runs every program in the README, the tutorial, the reference and "Inside the kernel", and
# compares what it prints with the text block that follows it. Then checks the table of exception IDs
# against the kernel's.
set -u
. tests/support/check.sh

prints() {
    remi run --timeout 120 "$3" -Wall -Wextra ${WERROR:+-Werror} "$1" >"$work/output" &&
        diff -u "$2" "$work/output"
}

# Each program goes to PAGE:LINE.c or PAGE:LINE.mi, and its output to PAGE:LINE.out.
awk -v work="$work" '
    /^```(c|mi)$/ { page = FILENAME; sub(/.*\//, "", page); name = work "/" page ":" FNR }
    /^```/ { file = /^```(c|mi)$/ ? name "." substr($0, 4) : $0 == "```text" && !has[name]++ ? name ".out" : ""; next }
    file { print >file }' README.md docs/{tutorial,internals,signals}.md docs/reference/*.md

for program in "$work"/*.{c,mi}; do
    for level in -O2 ${FULL:+-O0 -O3}; do
        check "$(basename "${program%.*}") at $level" prints "$program" "${program%.*}.out" "$level"
    done
done

grep -E '^\| [0-9A-F]{4} ' docs/reference/exception-ids.md >"$work/table"
check "the table of exception IDs" prints tests/rules/exception_ids.c "$work/table" -O2
checks_done
