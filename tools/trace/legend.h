/* The key at the top of the SVG view. */
#ifndef TOOLS_TRACE_LEGEND_H
#define TOOLS_TRACE_LEGEND_H

#include <stdio.h>

void legend_draw(FILE *stream);

#endif
