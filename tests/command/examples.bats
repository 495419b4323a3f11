#!/usr/bin/env bats
# Every example prints what tests/command/examples/NAME.out holds, at each optimisation level.
# Beside that file, NAME.options may hold options of `remi run`, NAME.in the standard input, and
# NAME.status an exit status other than 0.

# Prints what differs from the record, and fails if anything does.
matches_record() {
    local example=$1 flags=("${@:2}") options=() input=/dev/null wanted=0 got=0
    local record
    record=tests/command/examples/$(basename "${example%.*}")
    [ ! -f "$record.options" ] || read -ra options <"$record.options"
    [ ! -f "$record.in" ] || input=$record.in
    [ ! -f "$record.status" ] || read -r wanted <"$record.status"

    remi run --timeout 60 "${flags[@]}" -Wall -Wextra ${WERROR:+-Werror} "${options[@]}" "$example" \
        <"$input" >"$BATS_TEST_TMPDIR/output" || got=$?
    echo "$example ${flags[*]}: status $got, wanted $wanted"
    diff -u "$record.out" "$BATS_TEST_TMPDIR/output" && [ "$got" = "$wanted" ]
}

all_match_records() {
    local failures=0
    for example in examples/*.c examples/*.S; do
        matches_record "$example" "$@" || failures=$((failures + 1))
    done
    [ "$failures" = 0 ]
}

@test "every example prints its record at -O0" {
    all_match_records -O0
}

@test "every example prints its record at -O2" {
    all_match_records -O2
}

# bats test_tags=long
@test "every example prints its record at -O3" {
    all_match_records -O3
}

# A division by zero that is resumed would be raised twice: by the check, and then by the machine.
@test "every example prints its record under the sanitizer, so the headers' macros are sound" {
    all_match_records -O1 -fsanitize=undefined -fno-sanitize=integer-divide-by-zero
}

@test "every record has its example" {
    for record in tests/command/examples/*.out; do
        compgen -G "examples/$(basename "$record" .out).[cS]"
    done
}
