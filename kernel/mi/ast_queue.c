#include "mi/ast_queue.h"
#include "base/trace.h"
#include "core/scheduler.h"

struct mi_ast *mi_create_ast(struct mi_thread *thread, struct mi_handler handler,
                             enum mi_mechanism mechanism)
{
    struct mi_ast *ast =
        thread->ast_count < REMI_ASTS_MAX ? object_allocate(sizeof *ast, ORDINARY) : NULL;
    if (!ast)
        return NULL;
    *ast = (struct mi_ast){.queued.mode = handler.mode,
                           .thread = thread,
                           .activation = handler.activation,
                           .mechanism = (uint8_t)mechanism};
    list_append(&thread->asts, &ast->in_thread);
    thread->ast_count++;
    return ast;
}

void mi_free_ast(struct mi_ast *ast)
{
    if (list_is_linked(&ast->queued.link))
        vax_withdraw_ast(&ast->thread->thread.vax, &ast->queued);
    timer_cancel(&ast->timer);
    list_remove(&ast->in_thread);
    ast->thread->ast_count--;
    object_free(ast);
}

void mi_queue_ast(struct mi_ast *ast)
{
    struct thread *thread = &ast->thread->thread;
    trace(vax_ast_queue, ast->activation->entry, ast->queued.mode, thread->id);
    vax_queue_ast(&thread->vax, &ast->queued);
    if (thread->vax.ast_level <= PSL_MODE(thread_context(thread)->psl))
        scheduler_wake(thread, -REMI_EINTR);
}

static void queue_when_due(struct timer *timer)
{
    mi_queue_ast(CONTAINER_OF(timer, struct mi_ast, timer));
}

void mi_queue_ast_after(struct mi_ast *ast, uint64_t nanoseconds)
{
    ast->timer.expire = queue_when_due;
    timer_start_after(&ast->timer, nanoseconds);
}

/* An interval counts from here, so that a slow AST does not fall ever further behind. */
void mi_end_ast(struct mi_ast *ast)
{
    vax_end_ast(&ast->thread->thread.vax, &ast->queued);
    if (ast->interval)
        mi_queue_ast_after(ast, ast->interval);
    else if (!ast->queued.is_special)
        mi_free_ast(ast);
}
