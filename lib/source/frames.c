/*
 * A thread's frames: one for each depth of its stack of invocations. Nothing tells the run time
 * that an invocation has ended, so a frame is retired when an older invocation is seen to be
 * running.
 */
#include "source/source.h"

#include <stdlib.h>
#include <threads.h>

_Thread_local struct mirt_frames mirt_frames;

/* Those of threads that have ended. Stale pointers may lead to them, so they are never freed. */
static struct mirt_frame *spares;
static mtx_t lock;
static tss_t thread_end;

void mirt_retire_between(size_t older, size_t newer)
{
    for (size_t depth = older + 1; depth < newer; depth++)
        if (mirt_frames.by_depth[depth])
            mirt_retire(mirt_frames.by_depth[depth]);
}

static void free_space(struct mirt_object *space)
{
    free(space->bytes);
    *space = (struct mirt_object){.generation = space->generation};
}

static void make_spare(struct mirt_frame *frame)
{
    mirt_retire(frame);
    free_space(&frame->automatic);
    free_space(&frame->extension);
    const struct mirt_buffer *operands = frame->operands.bytes;
    for (size_t i = 0; i < frame->operands.room / sizeof *operands; i++)
        free(operands[i].bytes);
    free(frame->operands.bytes);
    free(frame->parameters.bytes);
    free(frame->list_lengths.bytes);
    free(frame->exit.bytes);
    free(frame->call_from_c.bytes);

    mtx_lock(&lock);
    *frame = (struct mirt_frame){.automatic = frame->automatic,
                                 .extension = frame->extension,
                                 .lent = frame->lent,
                                 .next_spare = spares};
    spares = frame;
    mtx_unlock(&lock);
}

static void end_thread(void *unused)
{
    (void)unused;
    for (size_t depth = 0; depth < mirt_frames.count; depth++)
        if (mirt_frames.by_depth[depth])
            make_spare(mirt_frames.by_depth[depth]);
    free(mirt_frames.by_depth);
    mirt_frames = (struct mirt_frames){0};
}

__attribute__((constructor(101))) static void prepare_for_threads(void)
{
    mtx_init(&lock, mtx_plain);
    tss_create(&thread_end, end_thread);
}

static bool make_room_for(unsigned depth)
{
    size_t count = 2 * (size_t)depth + 8;
    struct mirt_frame **more =
        reallocarray(mirt_frames.by_depth, count, sizeof(struct mirt_frame *));
    if (!more)
        return false;
    memset(more + mirt_frames.count, 0, (count - mirt_frames.count) * sizeof(struct mirt_frame *));
    mirt_frames.by_depth = more;
    mirt_frames.count = count;
    tss_set(thread_end, more);
    return true;
}

static struct mirt_frame *new_frame(void)
{
    mtx_lock(&lock);
    struct mirt_frame *frame = spares;
    if (frame)
        spares = frame->next_spare;
    mtx_unlock(&lock);
    return frame ? frame : calloc(1, sizeof *frame);
}

/* For a depth that this thread has not been at before. False without memory. */
static bool add_frame(unsigned depth)
{
    struct mirt_frame *frame =
        depth < mirt_frames.count || make_room_for(depth) ? new_frame() : NULL;
    if (!frame)
        return false;
    frame->automatic.owner = frame->extension.owner = frame;
    mirt_frames.by_depth[depth] = frame;
    return true;
}

struct mirt_frame *mirt_own_frame(unsigned depth)
{
    if (!mirt_last_frame(depth) && !add_frame(depth))
        return NULL;
    mirt_retire_newer(depth);
    mirt_frames.deepest = depth;
    return mirt_frames.by_depth[depth];
}
