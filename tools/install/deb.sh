#!/bin/sh
# Makes BUILD/remi_VERSION_ARCHITECTURE.deb. Run it from the top of the source tree.
# Usage: deb.sh BUILD VERSION CROSS
set -eu
umask 022

build=$1 version=$2 cross=$3
if ! command -v dpkg-shlibdeps >/dev/null; then
    echo "Making a package needs Debian's dpkg-dev." >&2
    exit 1
fi
architecture=$(dpkg --print-architecture)
package=$build/remi_${version}_$architecture.deb

# This layout is the one that dpkg-shlibdeps expects of a source package.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' HUP INT TERM
root=$work/debian/remi

# The package that the compiler's command comes from: gcc, or a cross compiler.
compiler_package() {
    path=$(command -v "${cross}gcc")
    owner=$(dpkg-query --search "$(realpath "$(dirname "$path")")/${path##*/}" 2>/dev/null) || {
        echo "$path is from no Debian package, so a package cannot depend on it." >&2
        exit 1
    }
    echo "${owner%%:*}"
}

write_copyright() {
    cat <<END
Remi $version. Its C library, in /usr/lib/remi/sysroot, is built from newlib and is linked into
every program that remi compiles. These are newlib's notices.

END
    cat "$build/sysroot/COPYING.NEWLIB"
}

write_control() {
    cat <<END
Package: remi
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-$(id -un)} <${DEBEMAIL:-$(id -un)@localhost}>
Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
Depends: ${libraries#shlibs:Depends=}, $compiler, qemu-system-x86
Recommends: gdb
Suggests: babeltrace2, make, cmake, meson
Section: devel
Priority: optional
Description: kernel with VAX modes and IBM MI exceptions, for running C programs
 Remi is a small x86-64 kernel with a VAX's four modes, interrupt levels and
 REI below, and the exception model of IBM's Machine Interface above. The
 command remi compiles a C program, runs it on that kernel in QEMU, and shows
 why each exception went where it did.
END
}

tools/install/files.sh install "$root/usr" "$build" /usr
# The kernel and the library keep their symbols, which reports and gdb need.
strip "$root"/usr/bin/*
gzip -9n "$root/usr/share/man/man1/"*.1
write_copyright >"$root/usr/share/doc/remi/copyright"

mkdir "$root/DEBIAN"
touch "$work/debian/control"
compiler=$(compiler_package)
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/remi/usr/bin/remi)
write_control >"$root/DEBIAN/control"
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
dpkg-deb --root-owner-group -Zgzip --build "$root" "$package" >/dev/null
echo "Made $package"
