# shellcheck shell=sh

# setting NAME FILE: the words after "remi-NAME:" in a test's comments. They may run on to the
# comment's next line, if that starts with a dash.
setting() {
    sed -z 's|\n \* -| -|g' "$2" | sed -n "s|.*remi-$1: *||p" | sed 's| *\*/.*||' | head -n 1
}
