#!/bin/sh
# Boots a linked program on Bochs, prints what it wrote, and ends with its exit status.
#
#     tests/machines/bochs.sh SECONDS PROGRAM [--privileged] [ARGUMENT]...
#
# BOCHS_MEGABYTES sets the memory.
set -eu
seconds=$1 program=$2
shift 2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

sh arch/iso.sh "${BUILD:-build}/remi.elf" "$program" "$work/remi.iso" --status "$@"
cd "$work"
echo c >commands
: >serial
cat >settings <<END
megs: ${BOCHS_MEGABYTES:-256}
cpu: model=corei7_haswell_4770, ips=50000000, reset_on_triple_fault=0
romimage: file=\$BXSHARE/BIOS-bochs-latest, options=fastboot
vgaromimage: file=\$BXSHARE/VGABIOS-lgpl-latest
ata0-master: type=cdrom, path=remi.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial
display_library: term
sound: driver=dummy
log: log
END
TERM=dumb timeout --signal=KILL "$seconds" bochs -q -f settings -rc commands </dev/null >screen 2>&1 || :

status=$(sed -n '$s/^remi: exit status //p' serial)
if [ -z "$status" ]; then
    cat serial
    echo "Bochs ended, or ran out of time, before the program did:" >&2
    tail -n 5 log screen >&2
    exit 124
fi
head -n -1 serial | head -c -1
exit "$status"
