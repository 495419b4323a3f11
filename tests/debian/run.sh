#!/bin/sh
# Makes a new Debian of one release in a temporary folder, clones the project's last commit into it,
# and runs the README's commands there. MIRROR names another mirror than the one that apt uses.
#
#     tests/debian/run.sh SUITE
#
# inside.sh does the work, in mount and PID namespaces of its own. So however this ends, the kernel
# takes away every mount and process that it made, and only a folder is left to remove.
set -eu
suite=$1
[ "$(id -u)" -eq 0 ] ||
    exec sudo --preserve-env=MIRROR,TMPDIR,http_proxy,https_proxy,no_proxy "$0" "$@"

fail() {
    echo "make test-debian: $1" >&2
    exit 1
}

# Debian's main archive among apt's sources. A source may be a file that lists mirrors.
mirror_of_apt() {
    # shellcheck disable=SC2016 # the variable is apt's
    address=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
    case $address in
    mirror+file:*)
        list=${address#mirror+file:}
        awk '/^[a-z]/ { print $1; exit }' "${list%/}"
        ;;
    *) echo "$address" ;;
    esac
}

# A PID namespace ends with its first process, and unshare returns once it is empty.
clean_up() {
    trap '' HUP INT TERM
    if [ -n "$namespace" ]; then
        pkill -KILL --parent "$namespace" || kill -KILL "$namespace" 2>/dev/null || :
        wait "$namespace" || :
    fi
    rm -rf --one-file-system "$work"
}

[ -f "/usr/share/debootstrap/scripts/$suite" ] ||
    fail "debootstrap knows no release '$suite'; try SUITE=trixie or SUITE=bookworm"
git rev-parse --quiet --verify HEAD >/dev/null || fail "it needs a git clone of Remi"
git diff --quiet HEAD || echo "Only what is committed is tested, and there are other changes here."
unshare --mount --pid --fork true || fail "it needs the right to make mount and PID namespaces"

[ -n "${MIRROR:-}$(mirror_of_apt)" ] || apt-get update -qq
mirror=${MIRROR:-$(mirror_of_apt)}
[ -n "$mirror" ] || fail "apt's sources have no Debian mirror; name one with MIRROR="

namespace=
work=$(mktemp -d "${TMPDIR:-/var/tmp}/remi-$suite.XXXXXX")
trap clean_up EXIT
trap 'exit 130' HUP INT TERM

# Only in the background can it be waited for and interrupted. There it would ignore SIGINT, which
# the tests need. setpriv ends it if this script is killed outright.
env --default-signal setpriv --pdeathsig KILL unshare --mount --pid --fork --kill-child \
    "$(dirname "$0")/inside.sh" "$suite" "$mirror" "$work" &
namespace=$!
status=0
wait "$namespace" || status=$?
namespace=
[ "$status" -eq 0 ] || fail "it failed on Debian $suite, with status $status"
