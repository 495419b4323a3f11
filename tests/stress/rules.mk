# These guest programs reach <remi.h> through a header, so `make lint` has to be told what they are.
$(foreach folder,common random secrets,tidy/tests/stress/$(folder)/%) tidy/tests/machines/programs/%: \
	is_guest = yes

tidy/tests/stress/secrets/keys.c: TIDY_MORE = -DKEY=0
