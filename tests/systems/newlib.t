#!/bin/sh
# A newlib that an edit does not match stops the build. These newlibs are a few lines each.
set -eu
. tests/support/check.sh
source=$work/newlib-0/newlib

make_source() {
    mkdir -p "$source/libc/stdlib" "$source/libc/stdio"
    : >"$source/configure.host"
    printf 'struct mallinfo {\n  int arena;\n};\n  int other;\n' >"$source/libc/stdlib/_mallocr.c"
    for name in vfprintf vfwprintf vfscanf vfwscanf; do
        echo '  : get_arg (n, &ap, args)' >"$source/libc/stdio/$name.c"
    done
    printf '\t\t\t\tbreak;\n  state = START;\n' >>"$source/libc/stdio/vfwprintf.c"
}

# fails_with TEXT COMMAND...
fails_with() {
    text=$1
    shift
    ! "$@" >"$work/said" 2>&1 && grep -F -e "$text" "$work/said"
}

# The build of a source in which that file has been emptied.
build_without() {
    make_source
    : >"$source/$1"
    tar -cf "$work/newlib.tar" -C "$work" newlib-0
    lib/newlib/build.sh "$work/newlib.tar" "$work/cache/newlib" "$CROSS" 1
}

make_source
check "an edit that matches nothing is named" \
    fails_with "WDIG" lib/newlib/edit.sh "$work/newlib-0"
check_text "$(xargs <"$source/libc/stdlib/_mallocr.c")" \
    'struct mallinfo { size_t arena; }; int other;' "an edit changes what it matches, and no more"
for file in stdlib/_mallocr.c stdio/vfprintf.c stdio/vfwscanf.c; do
    check "a $file that has changed stops the build" \
        fails_with "matches nothing in libc/$file" build_without "libc/$file"
done

mkdir "$work/plain" "$work/with spaces"
export TMPDIR="$work/plain"
check "newlib is built in TMPDIR" fails_with "$TMPDIR/remi-newlib." build_without libc/stdio/vfscanf.c
TMPDIR="$work/with spaces"
check "or in the cache, if TMPDIR will not do" \
    fails_with "$work/cache/remi-newlib." build_without libc/stdio/vfscanf.c
check_text "$(find "$work" -name 'remi-newlib.*' -o -path "$work/cache/newlib")" "" \
    "a failed build leaves no library, and no folder"

# names LIBRARY...: what they define, once for each library.
names() {
    for library; do
        "${CROSS}nm" -g -j --defined-only "$BUILD/sysroot/lib/$library" 2>/dev/null | sort -u
    done
}
names libremi.a >"$work/remi"
check_text "$(names libc.a libm.a | grep -Fxf "$work/remi" | grep -v ':$' | xargs)" "" \
    "newlib keeps no name that libremi defines"
checks_done
