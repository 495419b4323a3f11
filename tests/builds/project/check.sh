#!/bin/sh
# A test that starts a program as if it were the host's.
FROM_BUILD=yes ./checker --data "${srcdir:?}/data.txt"
