#!/bin/sh
# Installs those of the Debian packages listed in the given files that are missing. On another
# system it can only list them.
set -eu
wanted=$(grep -hv '^#' "$@" | sort -u)

if ! [ -f /etc/debian_version ]; then
    echo "This is not Debian, so nothing is installed. Remi needs what these packages provide:"
    echo "$wanted" | xargs | fold -s -w 96 | sed 's/^/  /'
    exit 0
fi

missing=
for package in $wanted; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
[ "$(id -u)" -eq 0 ] || as_root=sudo
if [ -n "$as_root" ] && ! command -v sudo >/dev/null; then
    echo "There is no sudo here. As root, run: apt-get install$missing" >&2
    exit 1
fi
echo "Installing Debian packages:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086 # the packages are separate words
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing \
    >/dev/null
