/*
 * Each thread has a queue of ASTs for each mode. ASTLVL is the innermost mode that has one to
 * deliver, and REI compares it with the mode that it goes to (VAX-9). This file keeps it up to
 * date.
 */
#include "vax/vax.h"

static void set_bit(unsigned *mask, unsigned mode, bool is_set)
{
    *mask = (*mask & ~(1U << mode)) | (unsigned)is_set << mode;
}

static void update_level(struct vax_thread *thread)
{
    unsigned masked = thread->asts_disabled | thread->asts_running | thread->asts_held;
    unsigned deliverable = (thread->asts_queued & ~masked) | thread->asts_special;
    thread->ast_level = (unsigned)__builtin_ctz(deliverable | 1U << VAX_NO_AST);
    if (deliverable)
        arch_request_attention();
}

void vax_queue_ast(struct vax_thread *thread, struct vax_ast *ast)
{
    struct list *queue = &thread->asts[ast->mode];
    list_insert_before(ast->is_special && queue->next ? queue->next : queue, &ast->link);
    set_bit(&thread->asts_queued, ast->mode, true);
    if (ast->is_special)
        set_bit(&thread->asts_special, ast->mode, true);
    update_level(thread);
}

void vax_withdraw_ast(struct vax_thread *thread, struct vax_ast *ast)
{
    list_remove(&ast->link);
    if (list_is_empty(&thread->asts[ast->mode]))
        set_bit(&thread->asts_queued, ast->mode, false);
    if (unlikely(ast->is_special)) {
        const struct vax_ast *next = list_first(&thread->asts[ast->mode], struct vax_ast, link);
        set_bit(&thread->asts_special, ast->mode, next && next->is_special);
    }
    update_level(thread);
}

/* MTPR may have set ASTLVL to anything, so it is worked out afresh. */
struct vax_ast *vax_next_ast(struct vax_thread *thread, unsigned current_mode)
{
    update_level(thread);
    return thread->ast_level <= current_mode
               ? list_first(&thread->asts[thread->ast_level], struct vax_ast, link)
               : NULL;
}

void vax_begin_ast(struct vax_thread *thread, struct vax_ast *ast)
{
    if (!ast->is_special)
        thread->asts_running |= 1U << ast->mode;
    vax_withdraw_ast(thread, ast);
}

void vax_end_ast(struct vax_thread *thread, const struct vax_ast *ast)
{
    if (!ast->is_special)
        vax_mask_asts(thread, &thread->asts_running, ast->mode, false);
}

bool vax_mask_asts(struct vax_thread *thread, unsigned *mask, unsigned mode, bool is_masked)
{
    bool was_masked = *mask >> mode & 1;
    set_bit(mask, mode, is_masked);
    update_level(thread);
    return was_masked;
}
