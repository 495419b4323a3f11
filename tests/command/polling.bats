#!/usr/bin/env bats
# Calls that follow each other closely are answered without a bell. That must change nothing else.

load common

setup_file() {
    link_program calls -O2
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR/calls" .
}

# The clock ticks of processor time that these processes have had, in all.
ticks_used() {
    for process; do
        sed 's/.*) //' "/proc/$process/stat"
    done | awk '{ sum += $12 + $13 } END { print sum }'
}

@test "no call is lost or repeated, and a guest that then waits uses no processor" {
    mkfifo input
    remi run --timeout 120 calls <input >output 3>&- &
    local command=$! qemu before
    exec 5>input
    eventually grep -qs "done" output
    read -r qemu _ <"/proc/$command/task/$command/children" || :
    before=$(ticks_used "$command" "$qemu")
    sleep 1
    # Polling would take a hundred. A busy machine can only make this smaller.
    (($(ticks_used "$command" "$qemu") - before <= 3))
    exec 5>&-
    wait "$command"
}

@test "one processor is enough" {
    local first
    first=$(sed -n 's/^Cpus_allowed_list:[^0-9]*\([0-9]*\).*/\1/p' /proc/self/status)
    run -0 taskset -c "$first" remi run --timeout 120 calls
    [[ $output == done* ]]
}

@test "a deterministic run takes the same number of instructions each time" {
    remi_run --deterministic calls >first
    remi_run --deterministic calls >second
    grep -q "done" first
    cmp first second
}
