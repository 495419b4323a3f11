#include "share.h"

#include <mi.h>

MI_PROGRAM(share, MI_ON(MI_ANY, MI_RESIGNAL))
{
    long amount = mi_integer_argument(1), people = mi_integer_argument(2);
    long *each = mi_argument(3);
    *each = amount / people;
    long left = amount % people;
    if (left != 0)
        mi_signal(SHARE_UNEVEN, MI_TO_CALLER, MI_DATA(left));
}
