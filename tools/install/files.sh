#!/bin/sh
# Puts Remi's files under a prefix, or takes them away. Run it from the top of the source tree.
# Usage: files.sh install FOLDER BUILD PREFIX | files.sh uninstall FOLDER
# FOLDER is where the files go now, and PREFIX where they will be used. They differ by DESTDIR.
set -eu
umask 022

prefix=$2
command=$prefix/bin/remi
parts=$prefix/lib/remi
documents=$prefix/share/doc/remi
manual=$prefix/share/man/man1/remi.1
completion=$prefix/share/bash-completion/completions/remi

remove_all() {
    rm -rf "$parts" "$documents"
    rm -f "$command" "$command-cc" "$manual" "${manual%.1}-cc.1" "$completion"
}

# Modes are set afresh, since the builder's umask may have kept other users out.
copy_into() {
    folder=$1
    shift
    mkdir -p "$folder"
    cp -R "$@" "$folder"
    chmod -R u=rwX,go=rX "$folder"
}

install_all() {
    build=$1 final=$2
    install -D -m 755 "$build/bin/remi" "$command"
    install -D -m 755 "$build/bin/remi-cc" "$command-cc"
    install -D -m 644 tools/install/remi.1 "$manual"
    echo '.so man1/remi.1' | install -m 644 /dev/stdin "${manual%.1}-cc.1"
    install -D -m 644 tools/install/completion.bash "$completion"
    copy_into "$parts" "$build/remi.elf" "$build/sysroot" "$build/gdb" "$build/utf16.so" \
        "$build/toolchain"
    tools/toolchain/place_meson.sh "$final/bin" "$final/lib/remi" \
        <"$build/toolchain/meson.ini" >"$parts/toolchain/meson.ini"
    copy_into "$documents" README.md docs examples "$build/sysroot/COPYING.NEWLIB"
}

remove_all
if [ "$1" = install ]; then
    install_all "$3" "${4%/}"
fi
