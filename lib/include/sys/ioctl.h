/*
 * There is no ioctl. Portable programs include this header without asking, and then use only the
 * requests that it defines, so it is here, and defines none.
 */
#ifndef _SYS_IOCTL_H
#define _SYS_IOCTL_H

#include <sys/types.h>

#endif
