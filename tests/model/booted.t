#!/bin/sh
# The model against the booted kernel. host.t plays the seeds above these.
set -eu
[ -z "${FULL:-}" ] || exec "$BUILD/tests/model/compare" booted 0 100000
exec "$BUILD/tests/model/compare" booted 0 2000
