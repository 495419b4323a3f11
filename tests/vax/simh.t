#!/bin/sh
# REI does on Remi what it does on SIMH's VAX-11/780. SEED=N chooses other cases.
# remi-needs: vax780
exec python3 -B tests/vax/compare.py
