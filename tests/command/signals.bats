#!/usr/bin/env bats
# Signals as seen from outside: those sent to the command, and faults that no handler survives.
# shellcheck disable=SC2154 # bats' `run` sets stderr.

load common

setup_file() {
    link_program signalled
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR/signalled" .
    mkfifo input
    touch errors
}

# start WAY [OPTION]...: sets `command`. A shell's background job would ignore SIGINT.
start() {
    rm -f output
    env --default-signal remi run --timeout 120 "${@:2}" signalled -- "$1" \
        <>input >output 2>errors 3>&- &
    command=$!
    eventually has_said ready
}

start_flooding() {
    env --default-signal remi run --timeout 120 signalled -- flood 1<>input 2>output 3>&- &
    command=$!
    eventually has_said ready
}

has_said() {
    grep -qsx "$1" output
}

# ends_with STATUS OUTPUT: the output's lines are joined by commas.
ends_with() {
    status=0
    wait "$command" || status=$?
    cat output errors
    [[ $status == "$1" && $(paste -sd, output) == "$2" && ! -s errors ]]
}

@test "SIGINT and SIGTERM reach the handler, and the program goes on as long as it likes" {
    start handle
    kill -INT "$command"
    eventually has_said again
    kill -TERM "$command"
    ends_with 7 "ready,signal 2,again,signal 15"
}

@test "a handler runs while fgets waits, which then fails with EINTR or goes on" {
    for option in --memory=64M --deterministic; do
        start read_line "$option"
        # On a busy machine, the first may come before fgets has begun to wait.
        until has_said interrupted || ! kill -INT "$command"; do sleep 0.5; done
        eventually is_gone "$command"
        [[ $(uniq output | paste -sd,) == "ready,signal 2,interrupted"* ]]
    done
    start restart_read
    kill -INT "$command"
    eventually has_said "signal 2"
    echo line >input
    ends_with 7 "ready,signal 2,line"
}

@test "a handler runs while a write waits for a reader" {
    start_flooding
    sleep 0.5
    kill -TERM "$command"
    ends_with 15 ready
}

@test "a signal may be ignored, or blocked and waited for" {
    start wait_for_it
    kill -INT "$command"
    kill -TERM "$command"
    ends_with 7 "ready,signal 15"
}

@test "without a handler, every thread's exits run, in every process, and atexit's functions do not" {
    start crowd
    kill -TERM "$command"
    wait "$command" || status=$?
    [[ $status == 143 && ! -s errors ]]
    diff <(sort output) <(printf 'exit of %s\n' allocator child main reader reader spinner; echo ready)
}

@test "the command dies of the signal, also when a handler raises it again" {
    run -0 python3 -c '
import signal, subprocess
signal.signal(signal.SIGINT, signal.SIG_DFL)
command = subprocess.Popen("remi run --timeout 120 signalled -- die_of_it".split(), stdout=-1)
command.stdout.readline()
command.send_signal(signal.SIGINT)
print(command.stdout.read().decode().strip(), command.wait())'
    [[ $output == "exit of main -2" ]]
}

@test "an exit that never ends is not waited for" {
    start linger
    kill -TERM "$command"
    wait "$command" || status=$?
    [[ $status == 143 ]]
    has_said ending
}

# Only the time tells this from the one above, so it needs a machine that is not busy.
# bats test_tags=long
@test "a second signal ends the run at once, by the first" {
    start linger
    kill -TERM "$command"
    eventually has_said ending
    kill -INT "$command"
    ends_with 143 "ready,ending"
}

@test "a program that never comes back to user mode is ended all the same" {
    start stay_inside
    kill -INT "$command"
    ends_with 130 ready
}

@test "a handler waits for user mode, however long that takes" {
    start read_inside
    kill -INT "$command"
    sleep 2.5
    echo >input
    ends_with 7 "ready,leaving,signal 2"
}

@test "SIGALRM without a handler ends the process" {
    run -142 remi_run --deterministic signalled -- oversleep
}

@test "the trace shows the step to a signal's handler, in every view" {
    run -134 --separate-stderr remi_run --trace --trace-dir saved signalled -- crash_twice
    [[ $output == survived ]]
    stderr_has "no description matches" "on_crash (signal handler) takes 2401 as SIGSEGV" \
        "longjmp" "unhandled exception 2401" "$(line_of signalled crash)"
    for view in show stats perfetto svg; do
        remi trace "$view" saved | grep -q on_crash
    done
}

@test "a fault in its own handler ends the process, and the report has both" {
    run -134 --separate-stderr remi_run signalled -- crash_in_handler
    [[ $output == "signal 11" ]]
    stderr_has "unhandled exception 2401" "$(line_of signalled again)" "$(line_of signalled first)"
}

@test "a fault cannot be ignored, and an exception that is no fault has no signal" {
    run -134 --separate-stderr remi_run signalled -- crash_ignored
    stderr_has "unhandled exception 2401"
    run -134 --separate-stderr remi_run signalled -- other_exception
    [[ -z $output ]]
    stderr_has "unhandled exception 7001"
}
