#!/usr/bin/env bats
# The command in a container, which may refuse a system call or show another system's /proc.
# shellcheck disable=SC2154 # bats' `run` sets stderr.

load common

setup_file() {
    link_program act
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR/act" .
}

@test "where pidfd_open is refused, the end of gdb and that of QEMU are still seen" {
    cc "$PROGRAMS/old_sandbox.c" -o old_sandbox
    ./old_sandbox true || skip "seccomp filters are not available"
    REMI_GDB=false run -1 --separate-stderr ./old_sandbox remi debug --timeout 120 act
    [[ -z $stderr ]]
    fake_qemu 'exit 3'
    is_refused "failed with status 3" ./old_sandbox remi run --timeout 120 act
}
