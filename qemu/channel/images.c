/* Keeps the linked programs of a run open, and gives each a number. */
#include "qemu/channel/images.h"

#include "qemu/host/text.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Each file stays open, so that reports have its symbols even if it is removed meanwhile. */
static struct image {
    int descriptor;
    char *name;
    struct stat status;
} images[IMAGES_MAX];
static unsigned image_count;

static bool is_same_version(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_mtim.tv_sec == b->st_mtim.tv_sec && a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}

static int number_for(const struct stat *status)
{
    if (!S_ISREG(status->st_mode))
        return S_ISDIR(status->st_mode) ? -EISDIR : -ENOEXEC;
    for (unsigned i = 0; i < image_count; i++)
        if (is_same_version(&images[i].status, status))
            return (int)i;
    return image_count < IMAGES_MAX ? (int)image_count : -ENFILE;
}

int images_add(int descriptor, const char *name)
{
    struct stat status;
    int number = fstat(descriptor, &status) == 0 ? number_for(&status) : -errno;
    if (number == (int)image_count)
        images[image_count++] = (struct image){descriptor, text_copy(name), status};
    else
        close(descriptor);
    return number;
}

int images_descriptor(uint64_t image)
{
    return image < image_count ? images[image].descriptor : -1;
}

const char *images_name(uint64_t image)
{
    return image < image_count ? images[image].name : NULL;
}

void images_clear(void)
{
    for (; image_count > 0; image_count--) {
        close(images[image_count - 1].descriptor);
        free(images[image_count - 1].name);
    }
}
