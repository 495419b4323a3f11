#!/bin/bash
# Runs every C program in the README, the tutorial and the reference, and compares what it prints with the
# text block that follows it. Then checks the table of exception IDs against the kernel's.
set -u
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
count=0

# verdict NAME COMMAND...
verdict() {
    local result=ok
    "${@:2}" >"$scratch/log" 2>&1 || result="not ok"
    echo "$result $((++count)) - $1"
    sed 's/^/# /' "$scratch/log"
}

prints() {
    remi run --timeout 120 "$3" -Wall -Wextra -Werror "$1" >"$scratch/output" &&
        diff -u "$2" "$scratch/output"
}

# Each program goes to PAGE:LINE.c, and its output to PAGE:LINE.out.
awk -v scratch="$scratch" '
    /^```c$/ { page = FILENAME; sub(/.*\//, "", page); name = scratch "/" page ":" FNR }
    /^```/ { file = $0 == "```c" ? name ".c" : $0 == "```text" ? name ".out" : ""; next }
    file { print >file }' README.md docs/tutorial.md docs/reference/*.md

for program in "$scratch"/*.c; do
    for level in -O2 ${FULL:+-O0 -O3}; do
        verdict "$(basename "$program" .c) at $level" prints "$program" "${program%.c}.out" "$level"
    done
done

grep -E '^\| [0-9A-F]{4} ' docs/reference/exception-ids.md >"$scratch/table"
verdict "the table of exception IDs" prints tests/rules/exception_ids.c "$scratch/table" -O2
echo "1..$count"
