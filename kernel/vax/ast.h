/* Asynchronous system traps: each thread has a queue of them for each mode. */
#ifndef VAX_AST_H
#define VAX_AST_H

#include "vax/thread.h"

struct vax_ast {
    struct list link;
    uint8_t mode;
    bool is_special; /* it goes first, and nothing keeps it back but a more privileged mode */
};

void vax_queue_ast(struct vax_thread *thread, struct vax_ast *ast);
void vax_withdraw_ast(struct vax_thread *thread, struct vax_ast *ast);

/* The one to deliver next to a thread that is in this mode, or null. */
struct vax_ast *vax_next_ast(struct vax_thread *thread, unsigned current_mode);
void vax_begin_ast(struct vax_thread *thread, struct vax_ast *ast);
void vax_end_ast(struct vax_thread *thread, const struct vax_ast *ast);

/* Sets or clears a mode's bit in one of the thread's three masks. Returns what it was. */
bool vax_mask_asts(struct vax_thread *thread, uint8_t *mask, unsigned mode, bool is_masked);

#endif
