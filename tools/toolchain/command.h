/* `remi toolchain`: where the files are that tell CMake and Meson about Remi. */
#ifndef TOOLS_TOOLCHAIN_COMMAND_H
#define TOOLS_TOOLCHAIN_COMMAND_H

/* argv[0] is "toolchain". Returns the exit status. */
int toolchain_command(int argc, char **argv);

#endif
