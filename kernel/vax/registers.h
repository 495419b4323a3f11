/* MOVPSL, MFPR and MTPR, as trap handlers. */
#ifndef VAX_REGISTERS_H
#define VAX_REGISTERS_H

#include "base/base.h"

struct fault vax_movpsl(void);
struct fault vax_mfpr(uintptr_t number);
struct fault vax_mtpr(uintptr_t number, uintptr_t value);

#endif
