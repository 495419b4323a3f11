#!/bin/bash
# Every rule in the manual has a test on the booted kernel, and every rule that a test names is in
# the manual. A rule is stated by a table row that starts with its ID.
set -u
. tests/support/check.sh

RULE='(INV|SIG|RTN|RTX|RET|MCH|REI|VAX)-[0-9]+'

# A VAX-11/780 is no rule.
rules_in() {
    grep -oP "\\b$RULE\\b(?!/7)" | sort
}

stated() {
    grep -rhoE --include='*.md' --exclude=choices.md "^\\| $RULE \\|" docs | rules_in
}

mentioned() {
    grep -rh --include='*.md' '' docs | rules_in | uniq
}

# Only a name counts, which is a string: a comment does not. Cases that end the process are in bats.
tested() {
    grep -rho --include='*.[ch]' --include='*.bats' '"[^"]*"' tests/guest tests/command |
        rules_in | uniq
}

check_text "$(comm -23 <(mentioned) <(tested))" "" "every rule in the manual is tested"
check_text "$(comm -13 <(stated) <(tested))" "" "every rule that is tested is stated"
check_text "$(stated | uniq -d)" "" "no rule is stated twice"
checks_done
