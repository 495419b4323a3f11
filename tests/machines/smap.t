#!/bin/sh
# Guest tests on a processor with SMEP and SMAP: a few that use every mode, or under FULL=1 all.
set -eu
. tests/machines/guests.sh

if [ -n "${FULL:-}" ]; then
    set -- tests/guest/*/*.c
else
    set -- tests/guest/unruly/wild_addresses.c tests/guest/unruly/live_state.c \
        tests/guest/vax/change_mode.c tests/guest/vax/vectors.c
fi
for test; do
    # shellcheck disable=SC2046 # the options are separate words
    passes "$test" remi run --timeout 300 --cpu qemu64,+smep,+smap -O2 -Itests/support \
        $(options_of "$test") "$test"
done
echo "1..$count"
