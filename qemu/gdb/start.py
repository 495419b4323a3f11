"""What `remi debug` has gdb run first: load the symbols, connect to QEMU and go to main."""

import os
import sys

import gdb

FOLDER = os.path.dirname(os.path.abspath(__file__))

SETTINGS = (
    # The program is not in memory yet, and later an inner mode's code may not be mapped.
    "set trust-readonly-sections on",
    # Quitting then ends the guest, which would otherwise run on for a moment.
    "set remote query-attached-packet off",
    # `step` passes over the inline functions of <mi.h> and <vax.h>.
    "skip -gfile sysroot/include/*.h",
    "skip -gfile sysroot/include/*/*.h",
)


def quietly(command: str) -> None:
    gdb.execute(command, to_string=True)


def add_symbols(path: str) -> gdb.Objfile:
    quoted = path.replace("\\", "\\\\").replace('"', '\\"')
    quietly(f'with confirm off -- add-symbol-file "{quoted}"')
    return gdb.lookup_objfile(path)


def start() -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, FOLDER)
    import remi_commands
    import remi_frames
    import remi_kernel

    for setting in SETTINGS:
        quietly(setting)
    kernel = remi_kernel.Kernel(
        add_symbols(os.environ["REMI_GDB_KERNEL"]), add_symbols(os.path.join(FOLDER, "support.elf"))
    )
    quietly("with suppress-cli-notifications on -- target remote " + os.environ["REMI_GDB_SOCKET"])
    remi_frames.install(kernel)
    remi_commands.install(kernel)
    print('Type "help remi" for the commands that show invocations and catch exceptions.')
    # An ordinary breakpoint under KVM is written to memory, where the loader would overwrite it.
    quietly("thbreak main")
    gdb.execute("continue")


try:
    start()
except gdb.error as error:
    print(f"remi: gdb could not reach main: {error}", file=sys.stderr)
