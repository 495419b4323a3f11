noinst_LIBRARIES = libhypotenuse.a
libhypotenuse_a_SOURCES = hypotenuse.c

check_PROGRAMS = generate checker
checker_SOURCES = check.c
checker_LDADD = libhypotenuse.a -lpthread

check.o: generated.h
generated.h: generate
	./generate >$@

# One test is a program, and the other a script that starts one.
TEST_EXTENSIONS = .sh
TESTS = generate check.sh
