/* The model's instructions. Each either refuses and changes nothing, or acts. */
#ifndef MODEL_INSTRUCTIONS_H
#define MODEL_INSTRUCTIONS_H

#include "rules/stack.h"

typedef struct refusal instruction(struct model *model, const struct step *step);

/* calls.c */
instruction do_callx, do_xctl, do_rtx, do_return, do_end, do_rtnexcp, do_setjmp, do_longjmp;
instruction do_set_cleanup, do_clear_cleanup, do_chm, do_rei;

/* frames.c */
instruction do_c_call, do_c_return, do_branch_point;

/* conditions.c */
instruction do_set_extender;

/* data.c */
instruction do_retexcpd, do_testexcp, do_modexcpd, do_set_pdeh, do_set_machine_compare, do_fault;
instruction do_argument, do_count, do_matinvs;

#endif
