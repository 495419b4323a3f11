/* Who the program runs as: the host's user and group, by number. */
#include <pwd.h>
#include <unistd.h>

#include "system/system.h"

enum identity {
    USER,
    GROUP,
};

/* These cannot fail, so without a host the answer is 0, and errno is left alone. */
static long id_of(enum identity which)
{
    struct remi_file_request request = {REMI_FILE_IDENTITY, .a = which};
    long id = remi_trap1(TRAP_FILE, (uintptr_t)&request);
    return id < 0 ? 0 : id;
}

WEAK uid_t getuid(void)
{
    return id_of(USER);
}

WEAK uid_t geteuid(void)
{
    return id_of(USER);
}

WEAK gid_t getgid(void)
{
    return id_of(GROUP);
}

WEAK gid_t getegid(void)
{
    return id_of(GROUP);
}

/*
 * The host's list of users is outside the grants, so nobody is found. Programs are ready for that,
 * as it happens in containers too: they turn to $HOME and $USER.
 */

WEAK struct passwd *getpwuid(uid_t user)
{
    (void)user;
    return NULL;
}

WEAK struct passwd *getpwnam(const char *name)
{
    (void)name;
    return NULL;
}

/* NOLINTBEGIN(readability-non-const-parameter): the prototypes are POSIX's. */
WEAK int getpwuid_r(uid_t user, struct passwd *entry, char *room, size_t size,
                    struct passwd **found)
{
    (void)user, (void)entry, (void)room, (void)size;
    *found = NULL;
    return 0;
}

WEAK int getpwnam_r(const char *name, struct passwd *entry, char *room, size_t size,
                    struct passwd **found)
{
    (void)name, (void)entry, (void)room, (void)size;
    *found = NULL;
    return 0;
}
/* NOLINTEND(readability-non-const-parameter) */
