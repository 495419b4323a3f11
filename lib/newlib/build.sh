#!/bin/sh
# Builds newlib into DESTINATION/{include,lib}, unless it is there already.
# Usage: build.sh TARBALL DESTINATION CROSS JOBS CFLAG...
set -eu

tarball=$1 destination=$2 cross=$3 jobs=$4
shift 4
port=$(cd "$(dirname "$0")" && pwd)

# Two makes may share a cache. The second waits here, and then finds the work done.
mkdir -p "$(dirname "$destination")"
exec 9>"$destination.lock"
if ! flock -n 9; then
    echo "Waiting for another make, which is building newlib."
    flock 9
fi
[ -d "$destination" ] && exit 0

# newlib's makefiles cannot take a path with spaces, and its configure runs scripts that it makes.
# Prints a new folder that allows both, inside the first of the given ones that will do.
make_work_folder() {
    for parent; do
        parent=$(realpath -m "$parent")
        case $parent in *[!A-Za-z0-9/._+-]*) continue ;; esac
        folder=$(mktemp -d "$parent/remi-newlib.XXXXXX" 2>/dev/null) || continue
        install -m 755 /dev/null "$folder/probe"
        [ -x "$folder/probe" ] && echo "$folder" && return
        rm -rf "$folder"
    done
    echo "newlib needs a folder with a plain name, where programs may run. Set TMPDIR to one." >&2
    return 1
}

work=$(make_work_folder "${TMPDIR:-/tmp}" "$(dirname "$destination")" /tmp /var/tmp)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' HUP INT TERM
log=$destination.log
: >"$log"

step() {
    echo "  newlib: $1"
    shift
    "$@" >>"$log" 2>&1 && return
    tail -n 20 "$log" >&2
    echo "newlib did not build. The whole log is in $log." >&2
    exit 1
}

# The compiler sees no host header, and records source paths as newlib/... The source is not C23.
write_compiler() {
    cat >"$work/cc" <<END
#!/bin/sh
exec "$(command -v "${cross}gcc")" -nostdinc -isystem "$("${cross}gcc" -print-file-name=include)" \\
    -std=gnu17 -include $work/_port.h -include $work/hooks.h $* \\
    -fdebug-prefix-map="\$PWD"= -ffile-prefix-map=$work/source/= "\$@"
END
    chmod +x "$work/cc"
}

unpack() {
    mkdir "$work/source" "$work/build" &&
        tar -xf "$tarball" --no-same-owner -C "$work/source" --strip-components=1 &&
        "$port/edit.sh" "$work/source" &&
        cp "$port/../include/sys/_port.h" "$port/hooks.h" "$work"
}

configure() (
    cd "$work/build" && "$work/source/newlib/configure" --host=x86_64-elf --prefix="$work/prefix" \
        --disable-multilib --disable-dependency-tracking \
        --enable-newlib-io-c99-formats --enable-newlib-io-long-long \
        --enable-newlib-io-long-double --enable-newlib-io-pos-args --enable-newlib-mb \
        --enable-newlib-retargetable-locking --enable-newlib-global-atexit \
        --enable-newlib-global-stdio-streams
)

# newlib's makefiles have these only together with all the rest of libc/posix.
add_regular_expressions() (
    cd "$work/build" || exit
    for name in regcomp regerror regexec regfree; do
        "$CC" -D_GNU_SOURCE -isystem "$result/include" -c "$work/source/newlib/libc/posix/$name.c" \
            -o "libc_a-$name.o" && "$AR" rs "$result/lib/libc.a" "libc_a-$name.o" || exit
    done
)

collect() {
    result=$work/prefix/x86_64-elf
    make -C "$work/build" install && add_regular_expressions || return
    # The compiler's own <stdatomic.h> is the complete one.
    rm -rf "$result/lib/libg.a" "$result/include/stdatomic.h" "$destination.new" &&
        cp "$work/source/COPYING.NEWLIB" "$result" &&
        mv "$result" "$destination.new" && mv "$destination.new" "$destination"
}

unset MAKEFLAGS MFLAGS MAKELEVEL CPPFLAGS LDFLAGS
export CC="$work/cc" CFLAGS="" AR="${cross}ar" AS="${cross}as" RANLIB="${cross}ranlib"
export READELF="${cross}readelf"

echo "Building newlib, the C library. This takes a minute or two, and happens once."
write_compiler "$@"
step "unpacking $tarball" unpack
step configuring configure
step compiling make -C "$work/build" -j"$jobs"
step "installing in $destination" collect
