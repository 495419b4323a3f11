#!/bin/sh
# Checks for tests that are scripts, as check.h is for programs. Each prints one line of TAP.
# A script that sources this also gets $work, a folder that is removed when it ends.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
checks_run=0

# check NAME COMMAND...: passes if the command succeeds. What that prints becomes comments.
check() {
    check_name=$1
    shift
    checks_run=$((checks_run + 1))
    "$@" >"$work/check.log" 2>&1 || printf 'not '
    echo "ok $checks_run - $check_name"
    awk '{ print (/^#/ ? "" : "# ") $0 }' "$work/check.log"
}

# check_with TOOL NAME COMMAND...: as check, but skipped if that outside tool is missing.
check_with() {
    check_reason=$(tests/support/missing.sh "$1")
    shift
    if [ -z "$check_reason" ]; then
        check "$@"
    else
        echo "ok $((checks_run += 1)) - $1 # SKIP $check_reason"
    fi
}

# is_text GOT WANTED
is_text() {
    [ "$1" = "$2" ] && return
    printf 'got "%s", wanted "%s"\n' "$1" "$2"
    return 1
}

# check_text GOT WANTED NAME
check_text() {
    check "$3" is_text "$1" "$2"
}

# The plan comes last, so a script that dies on the way has none and fails.
checks_done() {
    echo "1..$checks_run"
}
