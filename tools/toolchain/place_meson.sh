#!/bin/sh
# Prints Meson's cross file for a Remi that is in these folders. command.c knows its first lines.
# Usage: place_meson.sh COMMANDS PARTS <meson.ini
set -eu
printf "[constants]\nremi_commands = '%s'\nremi_parts = '%s'\n\n" "$1" "$2"
sed '/^\[constants\]$/,/^$/d'
