#!/bin/sh
# The closing lines of `make test`: what is skipped is named, and nothing that fails goes uncounted.
set -eu
. tests/support/check.sh
cp -R --parents tests/harness.pl tests/run.sh tests/support "$work"
cd "$work"

# write NAME LINE...: a test script.
write() {
    name=$1
    shift
    printf '%s\n' '#!/bin/sh' "$@" >"$name.t"
    chmod +x "$name.t"
}

# The exit status, and the lines that the harness adds to prove's.
closing() {
    status=0
    tests/harness.pl 2 "$@" >output 2>&1 || status=$?
    echo "$status: $(grep '^Skipped \| skipped$' output | paste -sd'|')"
}

needs='# remi-needs'
write good "$needs: sh" 'echo 1..2; echo ok; echo ok'
write whole "$needs: sh no-such-tool" 'exit 1'
write part '. tests/support/check.sh' 'check_with no-such-tool first false' \
    'check_with sh second true' checks_done
write wrong 'echo 1..3; echo not ok; echo "# why"; echo ok; echo "# chat"; echo not ok; exit 1'
write dying 'echo 1..1; echo ok; exit 3'
write short 'echo 1..2; echo ok'
write bailing 'echo "Bail out!"'

check_text "$(closing good.t)" "0: 2 passed, 0 failed, 0 skipped" "checks are counted"
check_text "$(closing good.t whole.t)" \
    "0: Skipped whole.t: no-such-tool is missing|2 passed, 0 failed, 1 skipped" \
    "a file whose tool is missing is skipped by name"
check_text "$(closing part.t)" \
    "0: Skipped part.t: first: no-such-tool is missing|1 passed, 0 failed, 1 skipped" \
    "and so is a single check"
check_text "$(closing good.t wrong.t)" "1: 3 passed, 2 failed, 0 skipped" "failures are counted"
check_text "$(grep '^  #' output)" "  # why" "and what a failed check said is shown"
check_text "$(closing dying.t short.t)" "1: 2 passed, 2 failed, 0 skipped" \
    "a file that dies or stops short is a failure"
check_text "$(closing bailing.t)" "1: 0 passed, 1 failed, 0 skipped" "and so is one that bails out"
checks_done
