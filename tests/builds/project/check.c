/*
 * The test of a project that each build system builds. It needs what real tests need: an option, a
 * variable, data from the source folder, files of its own, a library and a generated header.
 */
#include <remi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "generated.h"

int hypotenuse(int a, int b);

int main(int argc, char **argv)
{
    const char *variable = getenv("FROM_BUILD");
    if (argc != 3 || strcmp(argv[1], "--data") != 0 || !variable || strcmp(variable, "yes") != 0)
        return 2;
    char line[16] = "", temporary[FILENAME_MAX];
    (void)snprintf(temporary, sizeof temporary, "%s/XXXXXX",
                   getenv("TEMP") ? getenv("TEMP") : "/tmp");
    FILE *data = fopen(argv[2], "r"), *result = fopen("result.txt", "w");
    if (!data || !result || mkstemp(temporary) < 0 || !fgets(line, sizeof line, data)) {
        perror("check");
        return 3;
    }
    (void)fprintf(result, "%d\n", hypotenuse((int)strtol(line, NULL, 10), GENERATED));
    return fclose(result) != 0;
}
