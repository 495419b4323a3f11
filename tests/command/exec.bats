#!/usr/bin/env bats
# `remi exec`, and a Remi program that Linux is asked to start.
# shellcheck disable=SC2154 # bats' `run` sets stderr.

load common

setup_file() {
    link_program surroundings
}

setup() {
    mkdir "$BATS_TEST_TMPDIR/work"
    cd "$BATS_TEST_TMPDIR/work" || return
    cp "$BATS_FILE_TMPDIR/surroundings" program
    echo outside >../outside
}

remi_exec() {
    remi exec --timeout 120 "$@"
}

@test "every word after the program is its own" {
    run -0 remi_exec program --help -- --timeout 0 -O2 '' 'a b' other.c
    [[ $output == "$(printf '[%s]\n' --help -- --timeout 0 -O2 '' 'a b' other.c)" ]]
    cp program ./--trace
    run -0 remi_exec -- --trace -h
    [[ $output == "[-h]" ]]
}

@test "it passes the environment, which --env overrides, and run still passes none" {
    export ONE=$'a=b\nc' TWO=host EMPTY=
    run -0 remi_exec --env TWO=given program ONE= TWO= EMPTY= NO_SUCH=
    [[ $output == $'ONE=a=b\nc\nTWO=given\nEMPTY=\nNO_SUCH=(unset)' ]]
    run -0 remi_run program -- ONE=
    [[ $output == "ONE=(unset)" ]]
}

@test "it grants the working folder and no other, and run still grants none" {
    ln -s ../outside link
    run -2 --separate-stderr remi_exec program '>made' '<../outside' '<link'
    [[ -e made && -z $output ]]
    stderr_has "../outside: Permission denied" "link: Permission denied"
    run -0 remi_exec --dir-ro .. program '<../outside' '>again'
    [[ $output == outside && -e again ]]
    run -1 remi_exec --dir-ro . program '>third'
    run -1 remi_run program -- '>third'
    [[ ! -e third ]]
}

@test "a mistake gets one line that names it" {
    touch source.c
    is_refused "name a linked program" remi exec --timeout 5
    is_refused "unknown option -O2; see remi exec --help" remi exec -O2 program
    is_refused "source.c: remi exec takes a linked program" remi exec source.c
    is_refused "missing: No such file" remi exec missing
    is_refused "/bin/true: " remi_exec /bin/true
    run -0 remi exec --help
    [[ $output == "Usage: remi exec "*"--dir PATH"* ]]
    mkdir gone && cd gone && rmdir ../gone
    is_refused "cannot find the working folder" remi exec "$BATS_FILE_TMPDIR/surroundings"
}

@test "started by Linux, a program says what it is, or goes to REMI_EMULATOR" {
    [[ $(uname -m) == x86_64 ]] || skip "this host cannot start x86-64 programs"
    REMI_EMULATOR='' run -126 ./program
    [[ $output == "./program is a program for Remi: run it with remi exec"* ]]
    mkdir "a folder"
    mv program "a folder/on-path"
    export REMI_EMULATOR="remi exec --timeout 120 --env 'GIVEN=a b'"
    # shellcheck disable=SC2016 # no shell may expand it
    PATH="$PWD/a folder:$PATH" run -1 --separate-stderr on-path GIVEN= '' '$HOME *' '<../outside'
    # shellcheck disable=SC2016
    [[ $output == $'GIVEN=a b\n[]\n''[$HOME *]' ]]
}
