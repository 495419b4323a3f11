/*
 * Sets permissions and times. The host would allow that through any descriptor of the owner's, even
 * one that is open only to read, so what counts here is where the descriptor came from.
 */
#include "qemu/channel/attributes.h"

static int refusal_at(const struct place *place)
{
    return place->is_read_only ? place_read_only_refusal(place, O_WRONLY) : 0;
}

static int refusal_for(struct open_file file)
{
    if (file.host < 0)
        return -EBADF;
    if (file.source == FILE_GRANTED)
        return 0;
    return file.source == FILE_READ_ONLY ? -EROFS : -EPERM;
}

int64_t attributes_set_mode(struct request *request, const struct place *place)
{
    int error = refusal_at(place);
    mode_t mode = request->call.b & PERMISSIONS;
    return error ? error
                 : or_errno(fchmodat(place->parent, place->name, mode, AT_SYMLINK_NOFOLLOW));
}

int64_t attributes_set_open_mode(const struct request *request, struct open_file file)
{
    int error = refusal_for(file);
    return error ? error : or_errno(fchmod(file.host, request->call.b & PERMISSIONS));
}

static struct timespec host_time(struct remi_file_time time)
{
    if (time.nanoseconds == REMI_TIME_NOW)
        return (struct timespec){.tv_nsec = UTIME_NOW};
    if (time.nanoseconds == REMI_TIME_UNCHANGED)
        return (struct timespec){.tv_nsec = UTIME_OMIT};
    return (struct timespec){time.seconds, time.nanoseconds};
}

static int take_times(const struct request *request, int offset, struct timespec times[2])
{
    struct remi_file_times sent = {0};
    int error = offset < 0 ? offset : request_take(request, offset, &sent, sizeof sent);
    times[0] = host_time(sent.accessed);
    times[1] = host_time(sent.modified);
    return error;
}

int64_t attributes_set_times(struct request *request, const struct place *place)
{
    struct timespec times[2];
    int error = take_times(request, place_after_path(request), times);
    if (!error)
        error = refusal_at(place);
    return error ? error
                 : or_errno(utimensat(place->parent, place->name, times, AT_SYMLINK_NOFOLLOW));
}

int64_t attributes_set_open_times(const struct request *request, struct open_file file)
{
    struct timespec times[2];
    int error = take_times(request, 0, times);
    if (!error)
        error = refusal_for(file);
    return error ? error : or_errno(futimens(file.host, times));
}
