#!/usr/bin/env bats
# A run behaves like a native process: arguments, environment, streams and status.
# shellcheck disable=SC2154 # bats' `run` sets stderr.

load common

setup_file() {
    link_program act -O2
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR/act" .
}

@test "the exit status is the program's, with nothing printed" {
    for wanted in 0 1 70 124 125 255; do
        run "-$wanted" remi_run act -- exit "$wanted"
        [[ -z $output ]]
    done
}

@test "arguments arrive whole" {
    local words=(arguments '' 'two words' 'a,b' --help -- $'new\nline' $'\xff"\\' größe)
    words+=("$(head -c 100000 /dev/zero | tr '\0' x)")
    remi_run ./act -- "${words[@]}" >got
    printf '[%s]\n' ./act "${words[@]}" | cmp - got
}

@test "the program gets the variables that were asked for, and no others" {
    run -0 remi_run act -- environment
    [[ -z $output ]]
    HOSTS='a b' run -0 remi_run --env A=1 --env HOSTS --env UNSET_ON_THE_HOST --env AB= \
        --env=A=2=3 act -- environment
    [[ $output == $'[A=2=3]\n[HOSTS=a b]\n[AB=]' ]]
}

@test "megabytes of any bytes pass exactly, and the streams stay apart" {
    head -c 3000001 /dev/urandom >bytes
    remi_run act -- copy <bytes >output 2>errors
    cmp output bytes
    [[ ! -s errors ]]
    remi_run act -- copy-to-error < <(cat bytes) >output 2>errors
    cmp errors bytes
    [[ ! -s output ]]
}

@test "input that the program did not ask for is left for the next reader" {
    printf 'ABC' | {
        remi_run act -- exit 0
        remi_run act -- read-one-byte || echo "$?"
        cat
    } >got
    [[ $(<got) == $'65\nBC' ]]
}

@test "other threads run while one waits for input" {
    mkfifo input
    remi_run act -- read-beside <input >got &
    local command=$! status=0
    {
        eventually grep -qs 'still running' got
        printf 'A'
    } >input
    wait "$command" || status=$?
    [[ $status == 65 ]]
}

@test "a closed stream is EBADF, and a full device is an error" {
    run -9 bash -c 'remi run --timeout 120 act -- copy <&-'
    run -9 bash -c 'remi run --timeout 120 act -- flood >&-'
    run -28 bash -c 'remi run --timeout 120 act -- flood >/dev/full'
}

@test "on a terminal, a prompt shows before its answer is read" {
    needs script
    # shellcheck disable=SC2094 # the answer waits for what is written
    { eventually grep -qs 'name? ' screen && echo Ada; } |
        script -qefc 'remi run --timeout 120 act -- prompt' /dev/null >screen
    [[ $(<screen) == $'terminal 1\r\nname? Ada\r\nhello Ada\r' ]]
    run -0 remi_run act -- prompt <<<Ada
    [[ $output == $'terminal 0\nname? hello Ada' ]]
}

@test "under --deterministic, the timing of a pipe changes nothing" {
    printf 'one two' | remi_run --deterministic act -- count-reads >at-once
    { printf 'one' && sleep 1.1 && printf ' two'; } |
        remi_run --deterministic act -- count-reads >slowly
    grep '^7 bytes at tick' at-once
    cmp at-once slowly
}

@test "the wall clock is the host's" {
    local before=$EPOCHSECONDS
    run -0 remi_run act -- time
    ((before <= output && output <= EPOCHSECONDS))
}

@test "--memory sets the guest's memory, from the least to the most" {
    for size in 8 16 2048; do
        run -0 remi_run --memory "${size}M" act -- pages
        ((output > (size - 6) * 250 && output <= size * 256))
    done
}

@test "the other machines and CPU models run a program too" {
    run -7 remi_run --machine pc act -- exit 7
    run -7 remi_run --machine q35 --cpu max act -- exit 7
}
