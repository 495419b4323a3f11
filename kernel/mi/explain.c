/*
 * Gathers the facts for a report: what was raised, why no description took it, and where each
 * thread is. The host command adds names, lines and advice.
 */
#include "base/host.h"
#include "mi/exception.h"

/* Of a long search or a deep stack, a report shows the two ends. */
#define NEWEST_SHOWN 24
#define OLDEST_SHOWN 8
#define UNREACHED_SHOWN 3

#define STATUS_STOPPED 124

static bool is_shown(const struct mi_invocation *invocation, const struct mi_invocation *newest,
                     const struct mi_invocation *oldest)
{
    return newest - invocation < NEWEST_SHOWN || invocation - oldest < OLDEST_SHOWN;
}

static void explain_exception(const struct mi_exception *exception, bool is_last)
{
    struct report_exception record = {
        .pc = exception->pc,
        .image = this_cpu()->image,
        .id = exception->id,
        .origin = exception->origin,
        .is_last = is_last,
        .compare_length = (uint16_t)exception->header.compare_length,
    };
    mi_store_machine_data(&record.machine, exception);
    memcpy(record.compare, exception->header.compare, record.compare_length);
    report_exception(&record);
}

/* That of the oldest handler that is still active, or null. */
static const struct mi_exception *first_exception(void)
{
    for (const struct mi_invocation *at = mi_thread()->base; at <= mi_newest(); at++) {
        const struct mi_exception *handled = at->internal;
        while (handled && handled->outer)
            handled = handled->outer;
        if (mi_is_external_handler(at) || handled)
            return mi_is_external_handler(at) ? at->exception : handled;
    }
    return NULL;
}

/* Number 0 is about the invocation as a whole. */
static void explain_step(const struct mi_invocation *invocation, unsigned number,
                         enum trace_verdict verdict, bool is_reached)
{
    struct report_step step = {invocation->activation->entry, (uint16_t)mi_depth(invocation),
                               (uint8_t)number, verdict, .is_reached = is_reached};
    if (number) {
        const struct description *description = &mi_descriptions(invocation)[number - 1];
        step.state = description->state;
        step.compare_length = description->compare_length;
        step.id_count = description->id_count;
        memcpy(step.compare, description->compare, sizeof step.compare);
        memcpy(step.ids, description->ids, description->id_count * sizeof step.ids[0]);
    }
    report_step(&step);
}

/* Nothing has changed since the search, so judging again gives the same verdicts. */
static void explain_searched(const struct mi_exception *exception,
                             const struct mi_invocation *invocation)
{
    if (mi_is_being_cancelled(mi_thread(), invocation)) {
        explain_step(invocation, 0, VERDICT_BEING_CANCELLED, true);
        return;
    }
    unsigned first = invocation == exception->start ? exception->first_description : 0;
    for (unsigned i = first; i < invocation->activation->description_count; i++) {
        enum trace_verdict verdict = mi_judge(invocation, &mi_descriptions(invocation)[i],
                                              exception->id, &exception->header);
        explain_step(invocation, i + 1, verdict, true);
        if (verdict == VERDICT_MATCHED || verdict == VERDICT_RESIGNALLED)
            return;
    }
    explain_step(invocation, 0, VERDICT_NO_MATCH, true);
}

static bool explain_unreached(const struct mi_exception *exception,
                              const struct mi_invocation *invocation)
{
    for (unsigned i = 0; i < invocation->activation->description_count; i++) {
        enum trace_verdict verdict = mi_judge(invocation, &mi_descriptions(invocation)[i],
                                              exception->id, &exception->header);
        if (verdict == VERDICT_MATCHED)
            explain_step(invocation, i + 1, verdict, false);
        if (verdict == VERDICT_MATCHED || verdict == VERDICT_RESIGNALLED)
            return verdict == VERDICT_MATCHED;
    }
    return false;
}

static void explain_search(const struct mi_exception *exception)
{
    const struct mi_invocation *first = mi_thread()->base + 1;
    const struct mi_invocation *last = exception->target > first ? exception->target : first;
    for (const struct mi_invocation *at = exception->start; at >= last; at--)
        if (is_shown(at, exception->start, last))
            explain_searched(exception, at);

    unsigned shown = 0;
    for (const struct mi_invocation *at = last - 1;
         at >= first && !exception->match && shown < UNREACHED_SHOWN; at--)
        shown += explain_unreached(exception, at);
}

/* As much of the stack as there is, for the host to unwind the C calls within the invocation. */
static size_t copy_stack(struct space *space, const struct arch_context *context, uintptr_t top)
{
    uintptr_t sp = arch_sp(context);
    char *buffer = report_stack_buffer();
    size_t size = smaller(top - sp, REPORT_STACK_MAX), done = 0;
    for (size_t part; buffer && done < size; done += part) {
        part = smaller(size - done, PAGE_SIZE - (sp + done) % PAGE_SIZE);
        if (space_read(space, PSL_MODE(context->psl), buffer + done, sp + done, part).id)
            memset(buffer + done, 0, part); /* after an overflow, SP is in the guard */
    }
    return done;
}

static void explain_invocation(struct space *space, const struct mi_invocation *invocation)
{
    struct report_invocation record = {.program = invocation->activation->entry,
                                       .depth = (uint16_t)mi_depth(invocation),
                                       .mechanism = (uint8_t)mi_mechanism(invocation)};
    const struct arch_context *context = &invocation->context;
    for (const struct mi_exception *handled = invocation->internal;; handled = handled->outer) {
        record.is_internal_handler = handled != NULL;
        report_invocation(record, context, copy_stack(space, context, invocation->stack_top));
        if (!handled)
            return;
        context = &handled->interrupted;
    }
}

/* The base entry is of interest only when it is all that there is. */
static void explain_thread(const struct mi_thread *thread)
{
    struct process *process = thread->thread.process;
    const struct mi_invocation *newest = (struct mi_invocation *)thread_context(&thread->thread);
    const struct mi_invocation *oldest = newest == thread->base ? newest : thread->base + 1;
    report_thread(&(struct report_thread){thread->thread.id, process->id, process->image,
                                          thread->thread.state});
    for (const struct mi_invocation *at = newest; at >= oldest; at--)
        if (is_shown(at, newest, oldest))
            explain_invocation(&process->space, at);
}

void mi_explain_running_thread(void)
{
    if (current_thread())
        explain_thread(mi_thread());
}

void mi_explain_failure(enum report_cause cause, const struct mi_exception *exception,
                        const char *advice)
{
    const struct mi_exception *first = exception ? first_exception() : NULL;
    report_begin(mi_process()->process.id, cause, advice);
    if (first && first->serial != exception->serial)
        explain_exception(first, false);
    if (exception)
        explain_exception(exception, true);
    if (exception && exception->start && cause != CAUSE_PDEH_RESIGNALLED)
        explain_search(exception);
    mi_explain_running_thread();
}

void mi_explain_and_halt(void)
{
    report_begin(0, CAUSE_STOPPED, "");
    list_for_each(&all_processes, struct process, process, link)
        list_for_each(&process->threads, struct mi_thread, thread, thread.in_process)
            explain_thread(thread);
    host_halt(STATUS_STOPPED);
}
