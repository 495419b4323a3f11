/* An image that the loader must refuse. A macro on the command line says what is wrong with it. */
#include <mi.h>

#ifndef IDS
#define IDS                          \
    (const uint16_t[MI_IDS_MAX + 1]) \
    {                                \
        0                            \
    }
#endif
#ifndef ID_COUNT
#define ID_COUNT 1
#endif
#ifndef DATA_SIZE
#define DATA_SIZE 1
#endif

char data[DATA_SIZE];

MI_MAIN({.ids = (const uint16_t *)IDS, .id_count = ID_COUNT, MI_IGNORE})
{
    return data[0];
}
