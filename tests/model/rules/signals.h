/* The model's exceptions: raising, searching and delivering. */
#ifndef MODEL_SIGNALS_H
#define MODEL_SIGNALS_H

#include "rules/stack.h"

/* MCH-1, INV-5: a machine exception in the newest invocation. */
void raise_refusal(struct model *model, struct refusal refusal);

struct refusal do_sigexcp(struct model *model, const struct step *step);

/* These carry out the transfers SEARCH and DELIVER, and may leave another to be made. */
void search(struct model *model, struct transfer found);
void deliver(struct model *model, struct transfer found);

#endif
