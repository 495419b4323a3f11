#!/bin/sh
exec python3 tests/libc/prompt.py
