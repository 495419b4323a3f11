#!/bin/sh
# Warnings are errors under WERROR=1 and in `make lint`, and nowhere else.
set -eu
. tests/support/check.sh
flag=-Werror # what WERROR adds

# The commands that make would run to compile C in an empty build folder.
compiles() {
    env -u WERROR make -n BUILD="$work/build" "$@" | sed -z 's/\\\n//g' | grep -e -Wall
}

compiles test CI=true >"$work/user"
check "make test compiles the kernel" grep -q kernel/main.c "$work/user"
check_text "$(grep -c -e "$flag" "$work/user")" 0 "and no warning stops it"
for goal in "test WERROR=1" lint; do
    # shellcheck disable=SC2086 # the goal may be two words
    compiles $goal >"$work/strict"
    check_text "$(grep -c -e "$flag" "$work/strict")" "$(wc -l <"$work/user")" \
        "make $goal compiles all of that with warnings as errors"
done
check_text "$(grep -vc "$work/build/lint/" "$work/strict")" 0 "make lint has objects of its own"


# With =NAME it is one diagnostic, which a test may be looking for.
check_text "$(grep -rInE -e "$flag([^=]|\$)" tests examples | grep -v 'WERROR\|clang-format')" "" \
    "no test asks for it unconditionally"
checks_done
