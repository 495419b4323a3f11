#!/bin/sh
# A zone's name in TZ works with no grant, and gives the program nothing but that zone.
set -eu
. tests/support/check.sh
database=/usr/share/zoneinfo
[ -f $database/Europe/Paris ] || exec echo "1..0 # SKIP tzdata is missing"

cat >"$work/clock.c" <<'END'
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
int main(int argc, char **argv)
{
    char text[40];
    strftime(text, sizeof text, "%F %R %z %Z", localtime(&(time_t){atol(argv[1])}));
    printf("%s%s", text, getenv("REMI_ZONE") ? "" : ", none given");
    return argc > 2 && fopen(argv[2], "r");
}
END
remi cc "$work/clock.c" -o "$work/clock"
july=1720000000

# clock ZONE ARGUMENT...
clock() {
    zone=$1
    shift
    remi run --timeout 60 --env TZ="$zone" "$work/clock" -- "$@"
}

check_text "$(clock Europe/Paris $july)" "2024-07-03 11:46 +0200 CEST" \
    "--env TZ=NAME needs no grant"
check_text "$(clock :Asia/Kathmandu 0)" "1970-01-01 05:30 +0530 +0530" \
    "the zone's history comes too"
check_text "$(clock America/New_York 4118400000)" "2100-07-04 12:00 -0400 EDT" \
    "and its rule for later"
check_text "$(TZ=Asia/Tokyo remi exec --timeout 60 "$work/clock" $july)" "2024-07-03 18:46 +0900 JST" \
    "remi exec passes the host's TZ"
check "the database stays closed" clock Europe/Paris $july $database/Europe/Paris
check_text "$(clock No/Where $july)" "2024-07-03 09:46 +0000 UTC, none given" \
    "an unknown zone is UTC"
check_text "$(clock "$work/clock.c" $july)" "2024-07-03 09:46 +0000 UTC, none given" \
    "a file that is no zone is not handed over"

cp $database/Asia/Tokyo "$work/Home"
check_text "$(TZDIR=$work clock Home $july)" "2024-07-03 18:46 +0900 JST" \
    "TZDIR names another database"
for size in 4 50 200; do
    head -c $size $database/Europe/Paris >"$work/short"
    check_text "$(clock "$work/short" $july)" "2024-07-03 09:46 +0000 UTC" \
        "a zone cut at $size bytes is UTC"
done
checks_done
