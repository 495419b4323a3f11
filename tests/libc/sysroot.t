#!/bin/sh
# The sysroot works with gcc alone, from anywhere, and lets in nothing of the host's C library.
set -eu
. tests/support/check.sh

sysroot="$work/moved, with spaces"
cp -R "$BUILD/sysroot" "$sysroot"

# Compiles standard input.
compile() {
    "${CROSS-x86_64-linux-gnu-}gcc" -specs="$sysroot/lib/remi.specs" --sysroot="$sysroot" \
        -o "$work/program" -x c - "$@" 2>"$work/errors"
}

stack_rights() {
    "${CROSS-x86_64-linux-gnu-}readelf" -lW "$work/program" | awk '/GNU_STACK/ { print $7 }'
}

echo 'int puts(const char *); int main(void) { return puts("hello") < 0; }' | compile
check_text "$(remi run --timeout 60 "$work/program")" hello \
    "a moved sysroot makes a program that runs"
check_text "$(stack_rights)" RW "its stack is not executable"

compile <<'END'
int apply(int (*function)(void)) { return function(); }
int main(int argc) { int nested(void) { return argc + 6; } return apply(nested); }
END
check_text "$(remi run --timeout 60 "$work/program" || echo $?)" 7 \
    "unless a nested function needs that"
check_text "$(grep -c 'executable stack' "$work/errors")" 0 "of which ld does not warn"

# Ubuntu's gcc adds these after all other options, unless the command line says otherwise.
cat >"$work/ubuntu.specs" <<'END'
*cc1_options:
+ %{!fno-stack-protector:%{!fstack-protector*:-fstack-protector-strong}} \
%{!fcf-protection*:-fcf-protection} %{!D_FORTIFY_SOURCE=*:%{!U_FORTIFY_SOURCE:-D_FORTIFY_SOURCE=3}}
END
hardening() {
    compile -specs="$work/ubuntu.specs" -O2 -S "$@" <<'END'
char seen[] = "seen"
#if __SSP__ || __SSP_STRONG__
    " protector"
#endif
#if __CET__
    " endbr"
#endif
#if _FORTIFY_SOURCE
    " fortify"
#endif
    ;
END
    sed -n 's/.*"\(seen.*\)"/\1/p' "$work/program"
}
check_text "$(hardening)" seen "a distribution's default hardening stays off"
check_text "$(hardening -fstack-protector -fcf-protection -D_FORTIFY_SOURCE=2)" \
    "seen protector endbr fortify" "but a program may ask for it"

errors=$(echo '#include <sys/epoll.h>' | compile -c || grep -c 'No such file' "$work/errors") || :
check_text "$errors" 1 "no host header is found"
errors=$(echo 'int main(void) {}' | compile -lresolv || grep -c 'find -lresolv' "$work/errors") || :
check_text "$errors" 1 "no host library is found"
checks_done
