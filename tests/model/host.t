#!/bin/sh
# The model against the host build. booted.t plays the seeds below these.
set -eu
[ -z "${FULL:-}" ] || exec "$BUILD/tests/model/compare" host 100000 900000
exec "$BUILD/tests/model/compare" host 2000 8000
