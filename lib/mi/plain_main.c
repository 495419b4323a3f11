/* The record of a `main` without descriptions. MI_MAIN keeps this file out of the link. */
#include <mi.h>

int main(int argc, char **argv);

MI_DESCRIBE(main);
