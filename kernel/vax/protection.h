/* What each of the VAX's page protection codes lets each mode do. */
#ifndef VAX_PROTECTION_H
#define VAX_PROTECTION_H

#include "base/base.h"

#define VAX_CODE_MASK 15
#define VAX_RESERVED_CODE 1

struct vax_protection {
    uint8_t readers, writers; /* how many modes may, counting outward from the kernel */
};

static inline struct vax_protection vax_protection(unsigned code)
{
    static const struct vax_protection codes[VAX_CODE_MASK + 1] = {
        [VAX_NA] = {0, 0},   [VAX_KW] = {1, 1},   [VAX_KR] = {1, 0}, [VAX_UW] = {4, 4},
        [VAX_EW] = {2, 2},   [VAX_ERKW] = {2, 1}, [VAX_ER] = {2, 0}, [VAX_SW] = {3, 3},
        [VAX_SREW] = {3, 2}, [VAX_SRKW] = {3, 1}, [VAX_SR] = {3, 0}, [VAX_URSW] = {4, 3},
        [VAX_UREW] = {4, 2}, [VAX_URKW] = {4, 1}, [VAX_UR] = {4, 0},
    };
    return codes[code & VAX_CODE_MASK];
}

/* The code for a page that is this mode's and no outer one's. */
static inline unsigned vax_private_code(unsigned mode, bool is_writable)
{
    static const uint8_t codes[VAX_MODES][2] = {
        {VAX_KR, VAX_KW}, {VAX_ER, VAX_EW}, {VAX_SR, VAX_SW}, {VAX_UR, VAX_UW}};
    return codes[mode][is_writable];
}

#endif
