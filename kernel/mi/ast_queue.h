/* ASTs, from when they are asked for until their invocation has ended. */
#ifndef MI_AST_QUEUE_H
#define MI_AST_QUEUE_H

#include "mi/state.h"

/* One with no arguments yet. Null at the thread's limit, or without memory. */
struct mi_ast *mi_create_ast(struct mi_thread *thread, struct mi_handler handler,
                             enum mi_mechanism mechanism);
void mi_free_ast(struct mi_ast *ast);

/* If the thread is waiting and could take the AST, its wait ends with EINTR. */
void mi_queue_ast(struct mi_ast *ast);
void mi_queue_ast_after(struct mi_ast *ast, uint64_t nanoseconds);

/* Its invocation has ended, by whatever means. */
void mi_end_ast(struct mi_ast *ast);

#endif
