#!/usr/bin/env bats
# The command line, and everything that keeps a program from starting.
# shellcheck disable=SC2154 # bats' `run` sets stderr.

load common

setup_file() {
    link_program act
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_FILE_TMPDIR/act" .
}

@test "--help and --version go to standard output" {
    run -0 --separate-stderr remi --help
    [[ $output == "Usage: remi run "* && -z $stderr ]]
    run -0 --separate-stderr remi run --help
    [[ $output == *"--timeout SECONDS"* && -z $stderr ]]
    run -0 remi --version
    [[ $output =~ ^remi\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
}

@test "the manual and the man page have every option" {
    local top=$BATS_TEST_DIRNAME/../.. options option
    options=$(remi run --help | grep -o '^  --[a-z-]*')
    [[ $options == *--dir-ro* ]]
    for option in $options; do
        grep -q -e "\`${option}[^a-z-]" "$top/docs/command.md"
        grep -qF -e " ${option//-/\\-}" "$top/tools/install/remi.1"
    done
}

@test "a mistake on the command line gets one line that names it" {
    is_refused "give a command" remi
    is_refused "unknown command walk" remi walk
    is_refused "name a program" remi run
    is_refused "unknown option --fast" remi run --fast act
    is_refused "unknown option -c" remi run -c act
    is_refused "--timeout needs a value" remi run act --timeout
    is_refused "-D needs a value" remi run act -D
    is_refused "--kvm takes no value" remi run --kvm=yes act
    is_refused "its arguments go after --" remi run act spin
    is_refused "-O2 is for the compiler" remi run -O2 act
    is_refused "act.cpp: Remi compiles only C" remi run act.cpp
    is_refused "ACT.C: Remi compiles only C (.c, in lower case)" remi run ACT.C
    is_refused "choose microvm, pc or q35" remi run --machine vax act
    is_refused "give NAME or NAME=VALUE" remi run --env =1 act
    is_refused "not a class of events" remi run --trace=everything act
    is_refused "write --trace=all" remi run --trace all act
    is_refused "cannot go with --kvm" remi run --kvm --deterministic act
    is_refused "--dir nowhere: No such file" remi run --dir nowhere act
    is_refused "--dir-ro act: Not a directory" remi run --dir-ro act act
}

@test "a number that is not one, or is out of range, is refused" {
    for value in 0 -1 soon 1s nan 1e30; do
        is_refused "--timeout $value: give a number of seconds" remi run --timeout "$value" act
    done
    for value in 7M 2049M 3G 99999999999999999999G; do
        is_refused "must be from 8M to 2048M" remi run --memory "$value" act
    done
    for value in lots -16M 16X 16MM; do
        is_refused "give a size such as" remi run --memory "$value" act
    done
}

@test "a name cannot break the line or steer the terminal" {
    is_refused 'a\x0A\x1B[2J.c: No such file' remi run $'a\n\e[2J.c'
}

@test "a file that is missing, or is no regular file, is refused" {
    mkfifo pipe pipe.c
    mkdir folder folder.c
    is_refused "missing.c: No such file" remi run missing.c
    is_refused "missing: No such file" remi run missing
    is_refused "folder: Is a directory" remi run folder
    is_refused "folder.c: Is a directory" remi run folder.c
    is_refused "pipe: not a regular file" remi run pipe
    is_refused "pipe.c: not a regular file" remi run pipe.c
}

@test "a file that is no Remi program is refused by name" {
    : >empty
    echo 'some text' >text
    head -c 1000 act >truncated
    cp /bin/true linux
    printf '.globl _start\n_start: ret\n' >old.s
    remi cc -m32 -c old.s
    "$(remi cc -print-prog-name=ld)" -m elf_i386 old.o -o 32-bit
    for file in empty text truncated linux 32-bit; do
        is_refused "remi: $file: " remi_run "$file"
    done
}

@test "a compile error shows the compiler's words, and ends with 125" {
    echo 'int main(void) { return oops; }' >wrong.c
    run -125 --separate-stderr remi_run wrong.c
    stderr_has "wrong.c:1:" "oops" "remi: the program did not compile"
    run -1 remi cc wrong.c
}

@test "arguments past the limit are refused by name" {
    local long
    long=$(head -c 100000 /dev/zero | tr '\0' x)
    is_refused "and the limit is 262144" remi_run act -- "$long" "$long" "$long"
}

@test "a missing QEMU or compiler is named" {
    REMI_QEMU=no-such-qemu is_refused "cannot run no-such-qemu" remi_run act
    REMI_CROSS=no-such- is_refused "cannot run no-such-gcc" remi_run "$PROGRAMS/act.c"
    REMI_CROSS=no-such- is_refused "cannot run no-such-gcc" remi cc --version
}

@test "QEMU's complaint is shown when it cannot start" {
    is_refused "vax780" remi_run --cpu vax780 act
    fake_qemu 'exit 3'
    is_refused "failed with status 3" remi_run act
}

@test "QEMU's chatter is not shown when all goes well" {
    fake_qemu 'echo chatter; echo chatter >&2; exec qemu-system-x86_64 "$@"'
    run -0 remi_run act -- exit 0
    [[ -z $output ]]
}

@test "--kvm says when KVM is unavailable" {
    [[ ! -w /dev/kvm ]] || skip "KVM is available here"
    is_refused "KVM is unavailable: /dev/kvm" remi_run --kvm act
}

@test "--dry-run prints the commands, quoted, and runs neither" {
    echo 'not C' >"it's.c"
    run -0 --separate-stderr remi run --dry-run --deterministic -O2 "it's.c" --trace-dir saved
    [[ ${#lines[@]} == 2 && -z $stderr && ! -e saved ]]
    [[ ${lines[0]} == *"gcc "*" -O2 'it'\\''s.c' -o "* ]]
    [[ ${lines[1]} == "qemu-system-x86_64 "*"-icount shift=0,sleep=off"* ]]
}
