/* remi run split -- AMOUNT PEOPLE */
#include "share.h"

#include <mi.h>
#include <stdio.h>
#include <stdlib.h>

MI_MAIN(MI_ON(SHARE_UNEVEN, MI_IGNORE))
{
    long each = 0;
    if (argc != 3) {
        fputs("usage: split AMOUNT PEOPLE\n", stderr);
        return 2;
    }
    mi_call(share, strtol(argv[1], NULL, 10), strtol(argv[2], NULL, 10), &each);
    printf("%ld each\n", each);
    return 0;
}
