#!/usr/bin/env bats
# examples/project/, with CMake and cmocka. cmocka's source is downloaded once, into the cache.
# remi-needs: cmake

load ../command/common

setup_file() {
    local example=$BATS_TEST_DIRNAME/../../examples/project
    cd "$BATS_FILE_TMPDIR" || return
    "$example/get_cmocka.sh" "$CACHE/cmocka" || skip "apt could not get cmocka's source"
    cp -R "$example" source
    cmake -S source -B build --toolchain "$(remi toolchain cmake)" -DCMOCKA_SOURCE="$CACHE/cmocka"
    cmake --build build
}

setup() {
    cd "$BATS_FILE_TMPDIR" || return
}

@test "the example's tests pass under ctest" {
    run -0 ctest --test-dir build --verbose
    [[ $output == *"[  PASSED  ] 4 test(s)."* && $output == *"0 tests failed out of 4"* ]]
}

@test "when the code is wrong, cmocka reports each failure and goes on" {
    sed -i 's|\*each = amount / people;|*(people == 4 ? 0 : each) = amount / people + 1;|' source/share.c
    cmake --build build
    run ! ctest --test-dir build --verbose -R cmocka
    [[ $output == *"Test failed with exception"*"FAILED  ] an_uneven_share"*"OK ] nobody_is_a_zero_divide"* ]]
}
