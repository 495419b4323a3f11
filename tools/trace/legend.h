/* The key at the top of the SVG view. */
#ifndef QEMU_TRACE_LEGEND_H
#define QEMU_TRACE_LEGEND_H

#include <stdio.h>

void legend_draw(FILE *stream);

#endif
