#!/bin/sh
# Meson's emulator: `remi exec`, with the project's source and build folders granted. A cross file
# cannot name those, so they are read from what Meson has left in a folder above the program.
# Usage: meson_exec.sh REMI PROGRAM [ARG]...
set -eu

# Prints the build folder that holds this file, or nothing before the project is set up.
build_folder() (
    folder=$(realpath -m -- "$1")
    until [ -z "$folder" ] || [ -f "$folder/meson-info/meson-info.json" ]; do
        folder=${folder%/*}
    done
    printf %s "$folder"
)

source_folder() {
    python3 -IS -c 'import json, os, sys
os.write(1, os.fsencode(json.load(sys.stdin)["directories"]["source"]))' \
        <"$1/meson-info/meson-info.json"
}

remi=$1
shift
build=$(build_folder "$1")
[ -n "$build" ] || exec "$remi" exec -- "$@"
# /tmp is not granted, so temporary files go to the build folder, unless the user has named a place.
export TMPDIR="${TMPDIR-$build}" TEMP="${TEMP-$build}"
exec "$remi" exec --dir "$(source_folder "$build")" --dir "$build" -- "$@"
