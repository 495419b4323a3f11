#include "vax/ast.h"

static struct vax_ast *deliverable(const struct vax_thread *thread, unsigned mode)
{
    struct vax_ast *first = list_first(&thread->asts[mode], struct vax_ast, link);
    bool is_masked = (thread->asts_disabled | thread->asts_running | thread->asts_held) >> mode & 1;
    return first && (first->is_special || !is_masked) ? first : NULL;
}

static void update_level(struct vax_thread *thread)
{
    unsigned mode = 0;
    while (mode < VAX_MODES && !deliverable(thread, mode))
        mode++;
    thread->ast_level = (uint8_t)mode;
    arch_request_attention();
}

void vax_queue_ast(struct vax_thread *thread, struct vax_ast *ast)
{
    struct list *queue = &thread->asts[ast->mode];
    list_insert_before(ast->is_special && queue->next ? queue->next : queue, &ast->link);
    update_level(thread);
}

void vax_withdraw_ast(struct vax_thread *thread, struct vax_ast *ast)
{
    list_remove(&ast->link);
    update_level(thread);
}

/* MTPR may have set ASTLVL to anything, so it is worked out afresh. */
struct vax_ast *vax_next_ast(struct vax_thread *thread, unsigned current_mode)
{
    update_level(thread);
    return thread->ast_level <= current_mode ? deliverable(thread, thread->ast_level) : NULL;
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

bool vax_mask_asts(struct vax_thread *thread, uint8_t *mask, unsigned mode, bool is_masked)
{
    bool was_masked = *mask >> mode & 1;
    *mask = (uint8_t)((*mask & ~(1U << mode)) | (unsigned)is_masked << mode);
    update_level(thread);
    return was_masked;
}
