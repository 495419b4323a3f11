/* Reads a zone from the host's tz database, and spells it out for lib/time/zone.c. */
#include "zone.h"

#include "qemu/host/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* As much as the library reads. The database's largest file has 4 KiB. */
#define ZONE_MAX 16384

static const char *value_of(const struct words *environment, const char *name_and_sign)
{
    for (size_t i = 0; i < environment->count; i++)
        if (text_starts_with(environment->items[i], name_and_sign))
            return environment->items[i] + strlen(name_and_sign);
    return NULL;
}

/* Returns its size, or 0 for anything but a zone: TZ must not be a way to read other files. */
static size_t read_zone(const char *path, unsigned char bytes[ZONE_MAX])
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > ZONE_MAX)
        return 0;
    FILE *file = fopen(path, "rbe");
    if (!file)
        return 0;
    size_t size = fread(bytes, 1, ZONE_MAX, file);
    fclose(file);
    return size >= 4 && memcmp(bytes, "TZif", 4) == 0 ? size : 0;
}

void zone_hand_over(struct words *strings, const struct words *environment)
{
    const char *name = value_of(environment, "TZ="), *folder = getenv("TZDIR");
    if (!name || value_of(environment, "REMI_ZONE="))
        return;
    name += *name == ':';
    char *path = text_format("%s/%s", folder && *folder ? folder : "/usr/share/zoneinfo", name);
    unsigned char bytes[ZONE_MAX];
    size_t size = read_zone(*name == '/' ? name : path, bytes);
    free(path);

    char digits[2 * ZONE_MAX + 1];
    for (size_t i = 0; i < size; i++)
        sprintf(digits + 2 * i, "%02x", bytes[i]);
    if (size)
        words_take(strings, text_format("REMI_ZONE=%s:%s", name, digits));
}
