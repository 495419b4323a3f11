/* Asking for ASTs, and delivering them (VAX-9). An AST is a program, and ends with RTX. */
#include "base/trace.h"
#include "mi/ast_queue.h"
#include "mi/ending.h"
#include "mi/instructions/instructions.h"
#include "mi/locks.h"
#include "mi/operands.h"
#include "mi/push.h"

static struct mi_thread *find_thread(uint32_t id)
{
    if (id == 0)
        return mi_thread();
    list_for_each(&mi_process()->process.threads, struct mi_thread, thread, thread.in_process)
        if (thread->thread.id == id)
            return thread;
    return NULL;
}

static int64_t request_ast(const struct vax_ast_request *request)
{
    struct mi_thread *thread = find_thread(request->thread);
    struct mi_handler handler = {
        mi_find_activation(&mi_thread()->activations, (uintptr_t)request->program),
        (uint8_t)vax_less_privileged(request->mode, vax_current_mode())};
    if (!handler.activation || request->mode > VAX_USER)
        return -REMI_EINVAL;
    if (handler.activation->mode < handler.mode)
        return -REMI_EPERM;
    if (!thread)
        return -REMI_ESRCH;
    struct mi_ast *ast = mi_create_ast(thread, handler, MI_BY_AST);
    if (!ast)
        return thread->ast_count < REMI_ASTS_MAX ? -REMI_ENOMEM : -REMI_EAGAIN;

    ast->argument_count = 1;
    ast->arguments[0] = request->argument;
    ast->interval = request->interval;
    while ((request->delay || request->interval) && !ast->timer_number)
        ast->timer_number = ++mi_process()->last_timer_number;
    if (request->delay)
        mi_queue_ast_after(ast, request->delay);
    else
        mi_queue_ast(ast);
    return ast->timer_number;
}

struct fault mi_request_ast(uintptr_t request_address)
{
    struct vax_ast_request request;
    bool is_readable = !operand_read(&request, request_address, sizeof request).id;
    return answer((uint64_t)(is_readable ? request_ast(&request) : -REMI_EFAULT));
}

/* One that is running goes on to its end, and is freed then. */
struct fault mi_cancel_timer(uintptr_t number)
{
    list_for_each(&mi_thread()->asts, struct mi_ast, ast, in_thread) {
        if (!number || ast->timer_number != number || ast->queued.mode < vax_current_mode())
            continue;
        ast->interval = ast->timer_number = 0;
        if (list_is_linked(&ast->timer.link) || list_is_linked(&ast->queued.link))
            mi_free_ast(ast);
        return answer(0);
    }
    return answer((uint64_t)-REMI_ESRCH);
}

struct fault mi_enable_asts(uintptr_t on)
{
    struct vax_thread *thread = this_cpu()->thread;
    return answer(
        !vax_mask_asts(thread, &thread->asts_disabled, vax_current_mode(), !(uint32_t)on));
}

struct fault mi_locks_released(void)
{
    struct vax_thread *thread = this_cpu()->thread;
    vax_mask_asts(thread, &thread->asts_held, VAX_USER, false);
    return answer(0);
}

static void start_ast(struct mi_thread *thread, struct mi_ast *ast)
{
    uint32_t interrupted = mi_newest()->context.psl;
    uint32_t psl = PSL_MAKE(ast->queued.mode, PSL_MODE(interrupted), PSL_IPL(interrupted));
    uintptr_t sp = mi_usable_stack(thread, psl, vax_sp(psl));
    struct arch_fpu *fpu =
        sp && mi_room_to_interrupt(thread) ? object_allocate(sizeof *fpu, URGENT) : NULL;
    vax_begin_ast(&thread->thread.vax, &ast->queued);
    if (!fpu) {
        mi_end_ast(ast);
        mi_fail_for_lack_of_room();
        return;
    }
    trace(vax_ast, ast->activation->entry, ast->queued.mode, ast->arguments[0]);
    mi_push_program(ast->activation, ast->mechanism, psl, sp)->ast = ast;
    mi_put_fpu_aside(fpu);
}

void mi_deliver_ast(void)
{
    struct mi_thread *thread = mi_thread();
    struct vax_ast *next = thread ? vax_next_ast(&thread->thread.vax, vax_current_mode()) : NULL;
    if (!next || (next->mode == VAX_USER && !next->is_special && mi_hold_asts_for_locks()))
        return;
    start_ast(thread, CONTAINER_OF(next, struct mi_ast, queued));
}
