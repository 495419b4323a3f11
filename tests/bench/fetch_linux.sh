#!/bin/sh
# Downloads Debian's cloud kernel and unpacks its image as $1. Nothing is installed.
set -eu
image=$(realpath -m "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 777 "$scratch" # apt downloads as a user of its own
cd "$scratch"

package=$(apt-cache depends linux-image-cloud-amd64 | sed -n 's/.*Depends: //p' | head -n 1)
[ -n "$package" ] || {
    echo "apt knows no linux-image-cloud-amd64: run apt-get update, or give make LINUX=vmlinuz." >&2
    exit 1
}
echo "Downloading $package"
apt-get download -qq "$package"
dpkg-deb --fsys-tarfile ./*.deb | tar -x --wildcards './boot/vmlinuz-*'
mkdir -p "$(dirname "$image")"
mv boot/vmlinuz-* "$image"
