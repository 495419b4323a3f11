#!/bin/sh
exec python3 -B tests/suites/newlib.py "$@"
