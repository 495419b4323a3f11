#!/bin/sh
# <err.h> writes the program's name, the text and errno's meaning to standard error.
set -eu
. tests/support/check.sh

cat >"$work/tool.c" <<'END'
#include <err.h>
#include <errno.h>
#include <stddef.h>
int main(int argc, char **argv)
{
    errno = ENOENT;
    warn("file %d", 1);
    warn(NULL);
    warnx("%s", "plain");
    argc > 1 ? errx(4, "usage") : err(3, "last");
}
END
remi cc "$work/tool.c" -o "$work/tool"
start="tool: file 1: No such file or directory
tool: No such file or directory
tool: plain"
check_text "$(remi run --timeout 60 "$work/tool" 2>&1 >/dev/null || echo $?)" "$start
tool: last: No such file or directory
3" "warn, warnx and err"
check_text "$(remi run --timeout 60 "$work/tool" -- x 2>&1 >/dev/null || echo $?)" "$start
tool: usage
4" errx
checks_done
