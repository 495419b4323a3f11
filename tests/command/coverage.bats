#!/usr/bin/env bats
# --coverage, read back by gcov.
# shellcheck disable=SC2154 # bats' `run` sets stderr.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$PROGRAMS/covered.c" .
}

# Prints how often gcov says that the line with this label ran.
count_of() {
    "${CROSS}gcov" --stdout covered.c | sed -n "s/^ *\([0-9#]*\)\*\?:.*line: $1 .*/\1/p"
}

@test "each run adds its counts, also when it ends by exit after an exception" {
    remi-cc --coverage -c covered.c
    remi-cc --coverage covered.o -o covered
    run -0 remi exec --timeout 120 covered
    [[ -z $output && $(count_of loop) == 5 && $(count_of handled) == "#####" ]]
    remi exec --timeout 120 covered divide
    [[ $(count_of loop) == 10 && $(count_of handled) == 1 && $(count_of never) == "#####" ]]
}

@test "runs side by side lose no count" {
    remi-cc -fprofile-arcs -ftest-coverage covered.c -lgcov -o covered
    seq 6 | xargs -P6 -I{} remi exec --timeout 120 covered
    [[ $(count_of loop) == 30 ]]
}

@test "remi run leaves the files in the working folder if that is granted, and else says so" {
    run -0 --separate-stderr remi_run --coverage covered.c
    stderr_has "grant that folder with --dir" "covered.gcda"
    [[ ! -e covered.gcda ]]
    run -0 remi_run --coverage --dir . covered.c
    [[ -z $output && $(count_of loop) == 5 ]]
}

@test "GCOV_PREFIX moves the data into new folders" {
    remi-cc --coverage covered.c -o covered
    GCOV_PREFIX=$PWD/moved remi exec --timeout 120 covered
    mv "moved$(pwd -P)/covered.gcda" .
    [[ $(count_of loop) == 5 ]]
}

@test "a profile from -fprofile-generate is one that gcc uses" {
    remi-cc -O2 -fprofile-generate covered.c -o covered
    remi exec --timeout 120 covered
    remi-cc -O2 -fprofile-use -Werror=missing-profile -Werror=coverage-mismatch covered.c -o covered
}

@test "with -pthread the counters are atomic, as they are natively" {
    remi-cc --coverage -pthread -S covered.c
    grep -q 'lock.*__gcov0' covered.s
    remi-cc --coverage -S covered.c
    run -1 grep 'lock.*__gcov0' covered.s
}
