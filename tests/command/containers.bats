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

# It makes its command the first process of a PID namespace, and leaves /proc as it is.
NAMESPACE=(unshare --map-root-user --pid --fork)

@test "in a PID namespace without its own /proc, gdb gets the right program" {
    "${NAMESPACE[@]}" true || skip "PID namespaces are not available"
    for program in act "$PROGRAMS/act.c"; do
        run -5 "${NAMESPACE[@]}" remi debug --timeout 120 --batch --gdb-arg -nx \
            -ex 'print argv[1]' -ex continue "$program" -- exit 5
        [[ $output == *"main (argc=3"*'"exit"'* ]]
    done
}

@test "as a container's first process, it still shows that a signal ended it" {
    "${NAMESPACE[@]}" true || skip "PID namespaces are not available"
    "${NAMESPACE[@]}" remi run --timeout 120 act -- spin >output 3>&- &
    local outside=$! command
    eventually grep -qs spinning output
    command=$(<"/proc/$outside/task/$outside/children")
    kill -TERM "${command% }"
    status=0
    wait "$outside" || status=$?
    [[ $status == 143 ]]
}
