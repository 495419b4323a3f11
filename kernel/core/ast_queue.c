/* An AST's life outside its run: it is made, waits for its timer and in its queue, and is freed. */
#include "base/host.h"
#include "core/thread.h"

struct ast *ast_create(struct thread *thread, uintptr_t program, unsigned mode,
                       uint32_t timer_number)
{
    struct ast *ast =
        thread->ast_count < REMI_ASTS_MAX ? object_allocate(sizeof *ast, ORDINARY) : NULL;
    if (!ast)
        return NULL;
    ast->queued = (struct vax_ast){.mode = (uint8_t)mode};
    ast->timer.place = NULL;
    ast->thread = thread;
    ast->program = program;
    ast->interval = 0;
    ast->timer_number = timer_number;
    list_append(&thread->asts[timer_number % AST_LISTS], &ast->in_thread);
    thread->ast_count++;
    return ast;
}

void ast_free(struct ast *ast)
{
    if (list_is_linked(&ast->queued.link))
        vax_withdraw_ast(&ast->thread->vax, &ast->queued);
    timer_cancel(&ast->timer);
    list_remove(&ast->in_thread);
    ast->thread->ast_count--;
    object_free(ast);
}

void ast_queue(struct ast *ast)
{
    struct thread *thread = ast->thread;
    trace(vax_ast_queue, ast->program, ast->queued.mode, thread->id);
    vax_queue_ast(&thread->vax, &ast->queued);
    if (thread != current_thread() && thread->vax.ast_level <= PSL_MODE(thread->context->psl))
        scheduler_wake(thread, -REMI_EINTR);
}

static void queue_when_due(struct timer *timer)
{
    ast_queue(CONTAINER_OF(timer, struct ast, timer));
}

APART void ast_queue_after(struct ast *ast, uint64_t nanoseconds)
{
    ast->timer.expire = queue_when_due;
    timer_start_after(&ast->timer, nanoseconds);
}

/* An interval counts from here, so that a slow AST does not fall ever further behind. */
void ast_end(struct ast *ast)
{
    vax_end_ast(&ast->thread->vax, &ast->queued);
    if (ast->interval)
        ast_queue_after(ast, ast->interval);
    else if (!ast->queued.is_special)
        ast_free(ast);
}
