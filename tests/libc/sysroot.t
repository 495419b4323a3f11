#!/bin/sh
# The sysroot works with gcc alone, from anywhere, and lets in nothing of the host's C library.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
sysroot="$work/moved, with spaces"
cp -R "$BUILD/sysroot" "$sysroot"

# Compiles standard input.
compile() {
    "${CROSS:-x86_64-linux-gnu-}gcc" -specs="$sysroot/lib/remi.specs" --sysroot="$sysroot" \
        -o "$work/program" -x c - "$@" 2>"$work/errors"
}

stack_rights() {
    "${CROSS:-x86_64-linux-gnu-}readelf" -lW "$work/program" | awk '/GNU_STACK/ { print $7 }'
}

count=0
expect() {
    count=$((count + 1))
    [ "$1" = "$2" ] || printf '# got "%s"\nnot ' "$1"
    echo "ok $count - $3"
}

echo 'int puts(const char *); int main(void) { return puts("hello") < 0; }' | compile
expect "$(remi run --timeout 60 "$work/program")" hello "a moved sysroot makes a program that runs"
expect "$(stack_rights)" RW "its stack is not executable"

compile <<'END'
int apply(int (*function)(void)) { return function(); }
int main(int argc) { int nested(void) { return argc + 6; } return apply(nested); }
END
expect "$(remi run --timeout 60 "$work/program" || echo $?)" 7 "unless a nested function needs that"

expect "$(echo '#include <sys/epoll.h>' | compile -c || grep -c 'No such file' "$work/errors")" 1 \
    "no host header is found"
expect "$(echo 'int main(void) {}' | compile -lresolv || grep -c 'find -lresolv' "$work/errors")" 1 \
    "no host library is found"
echo "1..$count"
