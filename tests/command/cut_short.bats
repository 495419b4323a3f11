#!/usr/bin/env bats
# Runs that are cut short: timeouts, signals and the machine's own failures.
# shellcheck disable=SC2154 # bats' `run` sets stderr.

load common

setup_file() {
    link_program act
    link_program wreck
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR"/{act,wreck} .
}

# On a busy machine, a short timeout can run out before the program has got that far.
times_out_saying() {
    for seconds in 0.3 2 20; do
        run -124 --separate-stderr "$1" --timeout "$seconds"
        stderr_has "${@:2}" && return
    done
    return 1
}

# Sets `command` and `qemu`. A shell's background job would ignore SIGINT.
start_spinning() {
    rm -f output
    env --default-signal remi run --timeout 120 "$@" act -- spin >output 2>errors 3>&- &
    command=$!
    eventually grep -qs spinning output
    qemu=$(<"/proc/$command/task/$command/children")
    qemu=${qemu% }
}

is_stopped() {
    grep -q '^State:.T' "/proc/$1/status"
}

@test "a timeout says where a busy thread was" {
    spin() { remi run "$@" act -- spin; }
    times_out_saying spin "remi: timed out" "Thread 1, " "spin at $(line_of act spin)"
    [[ $output == spinning ]]
}

@test "a timeout says where each waiting thread was" {
    mkfifo silent
    read_beside() { remi run "$@" act -- read-beside <>silent; }
    times_out_saying read_beside "Thread 1, waiting for another thread" "$(line_of act join)"
    stderr_has "Thread 2, waiting for input" "read_one_byte at $(line_of act read)"
}

@test "threads that are all in one place are counted, not listed" {
    mkfifo silent
    crowd() { remi run "$@" act -- crowd <>silent; }
    times_out_saying crowd "Thread 4, waiting" "17 more in the same place, up to thread 21"
    [[ $stderr != *"Thread 5"* ]]
}

@test "a timeout cuts short a write that nobody reads, and a read that the host waits for" {
    mkfifo silent
    flood() { remi run "$@" act -- flood 1<>silent; }
    times_out_saying flood "remi: timed out" "flood at act.c:"
    wait_for_input() { remi run "$@" --deterministic act -- read-one-byte <>silent; }
    times_out_saying wait_for_input "remi: timed out" "read_one_byte at $(line_of act read)"
}

@test "a timeout ends a run whose standard error nobody reads" {
    mkfifo silent
    exec 5<>silent
    dd if=/dev/zero of=silent oflag=nonblock bs=4096 2>/dev/null || true
    # The report is the first to block in one run, and the trace in the other.
    timeout -s KILL 120 remi run --timeout 0.3 act -- spin >/dev/null 2>&5 &
    local reporting=$!
    run -124 bash -c 'timeout -s KILL 120 remi run --timeout 1 --trace act -- spin 2>&5'
    status=0
    wait "$reporting" || status=$?
    [[ $status == 124 ]]
}

@test "a timeout ends a kernel that does not answer" {
    deafen() { remi run "$@" --privileged wreck -- deafen; }
    times_out_saying deafen "remi: timed out, and the kernel did not say"
}

@test "a signal ends the command by that signal, silently, and QEMU with it" {
    for signal in INT TERM HUP KILL; do
        start_spinning
        kill "-$signal" "$command"
        status=0
        wait "$command" || status=$?
        [[ $(kill -l "$status") == "$signal" && ! -s errors ]]
        eventually is_gone "$qemu"
    done
}

@test "Ctrl-C closes the trace, and QEMU is out of the terminal's reach" {
    start_spinning --trace-dir saved
    [[ $(cut -d' ' -f5 "/proc/$qemu/stat") == "$qemu" ]]
    kill -INT "$command"
    wait "$command" || [[ $? == 130 ]]
    run -0 --separate-stderr remi trace show saved
    [[ $output == *main* && -z $stderr ]]
}

@test "Ctrl-Z stops QEMU too, until the command goes on" {
    set -m
    start_spinning
    set +m
    kill -TSTP "$command"
    eventually is_stopped "$command"
    eventually is_stopped "$qemu"
    kill -CONT "$command"
    eventually grep -q '^State:.[RS]' "/proc/$qemu/status"
    kill "$command"
    eventually is_gone "$qemu"
}

@test "a closed pipe is SIGPIPE, or EPIPE where that is ignored" {
    # shellcheck disable=SC2016 # the inner shell expands it
    local flood='remi run --timeout 120 act -- flood | head -n 1; exit "${PIPESTATUS[0]}"'
    run -141 env --default-signal=PIPE bash -c "$flood"
    [[ $output == y ]]
    run -32 env --ignore-signal=PIPE bash -c "$flood"
}

@test "QEMU's death is reported, with status 70" {
    start_spinning
    kill -KILL "$qemu"
    status=0
    wait "$command" || status=$?
    [[ $status == 70 && $(<errors) == "remi: QEMU ended before the program did: Killed" ]]
}

@test "QEMU's death of an idiv is named as the likely cause, through a script too" {
    ulimit -c 0
    run --separate-stderr remi_run act -- divide-lowest
    [[ $stderr != *"unhandled exception 0C0A"* ]] || skip "this QEMU survives the idiv"
    [[ $status == 70 ]]
    stderr_has "QEMU ended before the program did: Floating point" "the likely cause" "idiv"
    fake_qemu 'qemu-system-x86_64 "$@"; exit'
    run -70 --separate-stderr remi_run act -- divide-lowest
    stderr_has "QEMU ended before the program did: Floating point" "the likely cause" "idiv"
}

@test "a QEMU that lives on without running the guest is ended, with its words and status 70" {
    fake_qemu 'echo $$ >process; echo "an internal error" >&2; exec qemu-system-x86_64 -S "$@"'
    run -70 --separate-stderr remi_run act -- exit 0
    stderr_has "remi: an internal error" "remi: QEMU has stopped running the guest" '"prelaunch"'
    is_gone "$(<process)"
    fake_qemu 'exec qemu-system-x86_64 "$@" -no-shutdown'
    run -70 --separate-stderr remi_run --privileged wreck -- reset
    stderr_has "remi: QEMU has stopped running the guest" '"shutdown"' "The last events" "CHMK"
}

@test "a guest that is only silent, or whose QEMU is held up, runs to its end" {
    set -m
    env --default-signal remi run --timeout 120 act -- keep-silent >output 2>errors 3>&- &
    command=$!
    set +m
    eventually grep -qs sleeping output
    qemu=$(<"/proc/$command/task/$command/children")
    kill -STOP "${qemu% }"
    sleep 2
    kill -TSTP "$command"
    eventually is_stopped "$command"
    sleep 2
    kill -CONT "$command"
    eventually is_gone "$command"
    status=0
    wait "$command" || status=$?
    [[ $status == 7 && ! -s errors ]]
}

@test "a reset is reported, with status 70" {
    run -70 --separate-stderr remi_run --privileged wreck -- reset
    stderr_has "remi: the machine stopped before the program ended"
}

@test "a panic shows the stack and the last events, with status 70" {
    run -70 --separate-stderr remi_run --privileged wreck
    stderr_has "remi: kernel panic: kernel stack not valid" "The kernel's own stack" \
        " at kernel/" "recurse at $(line_of wreck recurse)" "CHMK"
}
