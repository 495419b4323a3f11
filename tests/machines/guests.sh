# shellcheck shell=sh
# What the scripts share that run guest tests on other machines: one line of TAP for each test.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
count=0

# shellcheck source=tests/support/setting.sh
. tests/support/setting.sh

options_of() {
    setting options "$1"
}

# passes NAME COMMAND...: it must end well, and its checks must be all that it planned.
passes() {
    name=$1
    shift
    count=$((count + 1))
    if "$@" </dev/null >"$work/output" 2>&1 && ! grep -q '^not ok' "$work/output" &&
        grep -qx "1\.\.$(grep -c '^ok' "$work/output")" "$work/output"; then
        echo "ok $count - $name"
    else
        echo "not ok $count - $name"
        grep -v '^ok' "$work/output" | tail -n 30 | sed 's/^/# /' >&2
    fi
}
