#!/bin/sh
# Makes a CD image on which GRUB boots the kernel by Multiboot2, with a program as its module.
#
#     arch/iso.sh KERNEL PROGRAM IMAGE [--privileged] [--status] [ARGUMENT]...
set -eu
kernel=$1 program=$2 image=$3
shift 3

fail() {
    echo "make iso: $1" >&2
    exit 1
}

[ -f "$program" ] || fail "$program is not a file; link one with \`remi cc\`, and give it as PROGRAM="
for tool in grub-mkrescue xorriso; do
    command -v $tool >/dev/null || fail "$tool is missing; install grub-common, grub-pc-bin and xorriso"
done
case $* in
*[\'\"\\]*) fail "GRUB cannot pass on an argument with a quote or a backslash" ;;
esac

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
mkdir -p "$root/disc/boot/grub"
cp "$kernel" "$root/disc/boot/remi.elf"
cp "$program" "$root/disc/boot/program.elf"
{
    printf 'multiboot2 /boot/remi.elf'
    [ $# -eq 0 ] || printf " '%s'" "$@"
    printf '\nmodule2 /boot/program.elf\nboot\n'
} >"$root/disc/boot/grub/grub.cfg"
grub-mkrescue --fonts= --locales= --themes= \
    -o "$image" "$root/disc" 2>"$root/log" || fail "$(cat "$root/log")"
