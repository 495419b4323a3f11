#!/bin/sh
# Runs one test file, whatever its kind, and prints its TAP. `prove` calls this.
#
# A guest test's comments may hold "remi-options: ..." for `remi run`, and "remi-levels: -O0 -O2"
# to be run once at each level. REMI_TEST_OPTIONS adds options to every guest test.
set -eu
file=$1
seconds=120
[ -z "${FULL:-}" ] || seconds=7200

# shellcheck source=tests/support/setting.sh
. tests/support/setting.sh

# Joins the TAP of several runs into one, which fails if any run did.
join_runs() {
    awk '
        /^level / { level = $2; planned = -1; ran = 0; next }
        /^(not )?ok / { ran++; sub(/ok [0-9]+ -/, "ok " ++total " - " level); print; next }
        /^1\.\./ { planned = substr($1, 4) + 0; next }
        /^status / {
            if ($2 != 0 || planned != ran)
                print "not ok " ++total " - " level " ended with status " $2 " after " ran " checks"
            next
        }
        { print }
        END { print "1.." total }'
}

# A test that passes may have children that were meant to fail, so its standard error is dropped.
run_guest() {
    errors=$(mktemp)
    trap 'rm -f "$errors"' EXIT
    levels=$(setting levels "$file")
    for level in ${levels:--O2}; do
        echo "level $level"
        status=0
        # shellcheck disable=SC2046,SC2086 # the options are separate words
        remi run --timeout "$seconds" "$level" -Wall -Wextra -Werror -Itests/support \
            $(setting options "$file") ${REMI_TEST_OPTIONS:-} "$file" </dev/null 2>"$errors" || status=$?
        printf '\nstatus %d\n' "$status"
        [ "$status" -eq 0 ] || cat "$errors" >&2
    done | join_runs
}

case $file in
tests/guest/*.c) run_guest ;;
tests/host/*.c)
    CMOCKA_MESSAGE_OUTPUT=TAP exec timeout "$seconds" "$BUILD/${file%.c}"
    ;;
*.bats) exec timeout $((seconds * 3)) bats --tap "$file" </dev/null ;;
*) exec timeout $((seconds * 3)) "./$file" </dev/null ;;
esac
