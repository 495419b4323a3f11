# These guest programs reach <remi.h> through a header, so `make lint` has to be told what they are.
tidy/tests/stress/random/% tidy/tests/machines/programs/%: is_guest = yes
