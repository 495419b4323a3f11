/* Where the rest of Remi is: beside bin/ in the build folder, or in lib/remi/ once installed. */
#ifndef TOOLS_PARTS_H
#define TOOLS_PARTS_H

#define PART_KERNEL "remi.elf"
#define PART_SYSROOT "sysroot"
#define PART_UTF16_READER "utf16.so"
#define PART_GDB_SCRIPTS "gdb"
#define PART_TOOLCHAIN "toolchain"

/* The folder that holds remi and remi-cc, for the caller to free. */
char *parts_command_folder(void);

/* The absolute path of a part, for the caller to free. It refuses to go on without the part. */
char *parts_find(const char *name);

#endif
