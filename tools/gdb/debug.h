/* `remi debug`: a run that stops at main, in gdb. */
#ifndef TOOLS_GDB_DEBUG_H
#define TOOLS_GDB_DEBUG_H

/* argv[0] is "debug". Returns the program's exit status, or gdb's if gdb ends first. */
int debug_command(int argc, char **argv);

#endif
