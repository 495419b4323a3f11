/* getline and getdelim read lines of any length. */
#include "check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void)
{
    char text[1000], *line = NULL;
    size_t size = 0;
    memset(text, 'x', sizeof text);
    text[2] = ',';
    text[899] = '\n';
    FILE *stream = fmemopen(text, sizeof text, "r");
    check(getdelim(&line, &size, ',', stream) == 3 && strcmp(line, "xx,") == 0,
          "getdelim stops after its delimiter");
    check_equal(getline(&line, &size, stream), 897, "getline grows the buffer for a long line");
    check_equal(getline(&line, &size, stream), 100, "the last line needs no newline");
    check_equal(getline(&line, &size, stream), -1, "the end gives -1");
    free(line);
    fclose(stream);
    return checks_done();
}
