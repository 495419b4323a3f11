#!/bin/sh
# All that Remi changes in newlib: in its source before it is compiled, and in libc.a afterwards.
# Each edit is written to hold for every version, and fails if it matches nothing, so that a newlib
# which has changed stops the build and does not give a wrong library.
#
#     edit.sh source FOLDER
#     edit.sh archive LIBC.A      with $AR
set -eu
port=$(dirname "$0")

# Members of libc.a whose work the files in lib/ do instead.
replaced="abort exit __atexit __call_atexit signal raise lock getreent clock setjmp
          memcpy memmove memset callocr remove"

fail() {
    echo "This newlib is not as $0 expects: $1." >&2
    exit 1
}

# substitute SED-COMMAND FILE...: the command is an s///, and must match in one of the files.
substitute() {
    script=$1
    shift
    [ -n "$(sed -E -n -s "${script}p" "$@")" ] || fail "'$script' matches nothing in $*"
    sed -E -i "$script" "$@"
}

edit_source() {
    [ -f "$1/configure.host" ] || fail "there is no $1/configure.host"
    cat "$port/configure.host" >>"$1/configure.host"

    # malloc has its own struct mallinfo, which must agree with the one in <malloc.h>.
    substitute '/^struct mallinfo \{/,/^\};/s/^  (int|size_t) /  size_t /' \
        "$1"/libc/stdlib/*mallocr.c

    # On x86-64 a va_list is an array, so the parameter `ap` is already the list's address. To fetch
    # a numbered argument, as in %2$s, newlib passes &ap, which is the address of that address.
    for name in vfprintf vfwprintf vfscanf vfwscanf; do
        substitute '/: get_arg \(/s/&ap,/(va_list *) ap,/' "$1/libc/stdio/$name.c"
    done

    # Looking ahead for the types of numbered arguments, wprintf forgets to step over each %.
    substitute '/^\t{4}break;$/,+1s/state = START;/fmt++; &/' "$1/libc/stdio/vfwprintf.c"
}

# A member's name starts with that of its library, as in lib_a-exit.o or libc_a-exit.o.
edit_archive() {
    members=$("$AR" t "$1")
    for name in $replaced; do
        found=$(echo "$members" | grep -x "[a-z]*_a-$name\\.o") || fail "$1 has no $name.o"
        # shellcheck disable=SC2086 # a generic member and x86's own may have one name
        "$AR" d "$1" $found
    done
}

case $1 in
source) edit_source "$2/newlib" ;;
archive) edit_archive "$2" ;;
*) exit 2 ;;
esac
