/* Connects the channel to the tools: its events go to a recorder, and its reports to reports.h. */
#ifndef TOOLS_LISTENER_H
#define TOOLS_LISTENER_H

#include "qemu/channel/serve.h"
#include "trace/recorder.h"

struct listener listener_for(struct recorder *recorder);

#endif
