#!/bin/sh
# Runs one test file, whatever its kind, and prints its TAP. harness.pl calls this.
#
# A guest test's comments may hold "remi-options: ..." for `remi run`, and "remi-levels: -O0 -O2"
# to be run once at each level. REMI_TEST_OPTIONS adds options to every guest test.
#
# A script's comments may hold "remi-needs: TOOL..." to be skipped where one of those outside tools
# is missing: see support/missing.sh. A bats test with the tag "long" is left to `make test-all`.
set -eu
file=$1
seconds=120 tags='!long'
[ -z "${FULL:-}" ] || seconds=7200 tags=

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
        remi run --timeout "$seconds" "$level" -Wall -Wextra ${WERROR:+-Werror} -Itests/support \
            $(setting options "$file") ${REMI_TEST_OPTIONS:-} "$file" </dev/null 2>"$errors" || status=$?
        printf '\nstatus %d\n' "$status"
        [ "$status" -eq 0 ] || cat "$errors" >&2
    done | join_runs
}

skip_without() {
    reason=$(tests/support/missing.sh "$@")
    [ -z "$reason" ] || exec echo "1..0 # SKIP $reason"
}

# shellcheck disable=SC2046 # the tools are separate words
skip_without $(setting needs "$file")

case $file in
tests/guest/*.c) run_guest ;;
tests/host/*.c)
    skip_without cmocka
    CMOCKA_MESSAGE_OUTPUT=TAP exec timeout "$seconds" "$BUILD/${file%.c}"
    ;;
*.bats)
    skip_without bats
    exec timeout $((seconds * 3)) bats --tap ${tags:+--filter-tags "$tags"} "$file" </dev/null
    ;;
*) exec timeout $((seconds * 3)) "./$file" </dev/null ;;
esac
