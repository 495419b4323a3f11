/* `remi trace`: the views of a saved trace. */
#ifndef TOOLS_TRACE_COMMAND_H
#define TOOLS_TRACE_COMMAND_H

/* argv[0] is "trace". Returns the command's exit status. */
int trace_command(int argc, char **argv);

#endif
