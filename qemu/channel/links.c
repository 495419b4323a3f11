/*
 * Makes and reads links. A symbolic link is only text, and may say anything: where it leads is
 * checked each time that it is followed. A hard link is the file itself, so it is checked here.
 */
#include "qemu/channel/links.h"

#include <unistd.h>

static int refusal_to_make(const struct place *place)
{
    struct stat status;
    if (place->must_be_folder) {
        int error = place_status(place, &status);
        return error ? error : -EEXIST;
    }
    return place->is_read_only ? place_read_only_refusal(place, O_CREAT | O_EXCL) : 0;
}

/* A second name in a writable folder would be a way to change a read-only file. */
int64_t links_make_hard(struct request *request, const struct place *from)
{
    struct stat status;
    struct place to;
    int error = place_status(from, &status);
    if (!error)
        error = place_find_second(request, &to);
    if (error)
        return error;
    error = refusal_to_make(&to);
    if (!error && from->is_read_only)
        error = -EXDEV;
    if (!error)
        error = (int)or_errno(linkat(from->parent, from->name, to.parent, to.name, 0));
    close(to.parent);
    return error;
}

int64_t links_make_symbolic(struct request *request, const struct place *place)
{
    char text[REMI_PATH_MAX];
    int result = place_after_path(request);
    if (result >= 0)
        result = request_path(request, result, text);
    if (result >= 0)
        result = refusal_to_make(place);
    return result < 0 ? result : or_errno(symlinkat(text, place->parent, place->name));
}

int64_t links_read(struct request *request, const struct place *place)
{
    ssize_t length =
        readlinkat(place->parent, place->name, (char *)request->data, request->call.out_size);
    return request_reply_in_place(request, or_errno(length));
}

int64_t links_resolve(struct request *request, const struct place *place)
{
    struct stat status;
    int error = place_status(place, &status);
    return error ? error : request_reply_path(request, place->path);
}
