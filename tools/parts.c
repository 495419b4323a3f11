/* Finds the kernel, the sysroot and Remi's other parts, from where the command itself is. */
#include "parts.h"

#include "qemu/host/text.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

char *parts_command_folder(void)
{
    char *command = realpath("/proc/self/exe", NULL);
    if (!command)
        refuse("cannot find its own files through /proc/self/exe: %s", strerror(errno));
    *strrchr(command, '/') = '\0';
    return command;
}

char *parts_find(const char *name)
{
    char *commands = parts_command_folder();
    const char *prefix = dirname(commands);
    char *path = text_format("%s/lib/remi/%s", prefix, name);
    if (access(path, R_OK) != 0) {
        free(path);
        path = text_format("%s/%s", prefix, name);
    }
    if (access(path, R_OK) != 0)
        refuse("%s is in neither %s nor %s/lib/remi; run make, or install Remi again", name, prefix,
               prefix);
    free(commands);
    return path;
}
