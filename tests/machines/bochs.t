#!/bin/sh
# Guest tests on Bochs, booted by GRUB: those that are named, or those of the ways into the kernel,
# or under FULL=1 all that can run there. bochs_exclusions.txt lists the others.
# remi-needs: bochs grub-pc
set -eu
. tests/machines/guests.sh

on_bochs() {
    compiler='' kernel='' BOCHS_MEGABYTES=256
    for option in $(options_of "$1"); do
        case $option in
        --privileged) kernel=$option ;;
        [0-9]*M) export BOCHS_MEGABYTES="${option%M}" ;;
        -[!-]* | *.[cS]) compiler="$compiler $option" ;;
        esac
    done
    # shellcheck disable=SC2086 # the options are separate words
    remi cc -O2 -Itests/support "$1" $compiler -o "$work/program" &&
        tests/machines/bochs.sh 600 "$work/program" $kernel
}

if [ $# -eq 0 ] && [ -n "${FULL:-}" ]; then
    set -- tests/machines/programs/strict_faults.c tests/machines/programs/cancelled_completion.c tests/guest/*/*.c
elif [ $# -eq 0 ]; then
    set -- tests/machines/programs/strict_faults.c tests/machines/programs/cancelled_completion.c \
        tests/guest/unruly/forged_state.c tests/guest/unruly/live_state.c \
        tests/guest/unruly/odd_entries.c tests/guest/unruly/wild_addresses.c
fi
for test; do
    reason=$(sed -n "s|^$test  *||p" tests/machines/bochs_exclusions.txt)
    if [ -n "$reason" ]; then
        echo "ok $((count += 1)) - $test # SKIP $reason"
    else
        passes "$test" on_bochs "$test"
    fi
done
echo "1..$count"
