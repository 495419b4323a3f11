"""What `remi debug` has gdb run first: load the symbols, connect to QEMU and go to main."""

import os
import socket
import sys
import tempfile

import gdb

FOLDER = os.path.dirname(os.path.abspath(__file__))
sys.dont_write_bytecode = True
sys.path.insert(0, FOLDER)

import remi_commands  # noqa: E402
import remi_frames  # noqa: E402
import remi_kernel  # noqa: E402
import remi_relay  # noqa: E402
import remi_source  # noqa: E402
import remi_stops  # noqa: E402

SETTINGS = (
    # The program is not in memory yet, and support.elf never is.
    "set trust-readonly-sections on",
    # Quitting then ends the guest, which would otherwise run on for a moment.
    "set remote query-attached-packet off",
    # The relay acknowledges its own packets.
    "set remote noack-packet off",
    # newlib's errno is a macro that calls a function. This reads the same word, and runs nothing.
    "macro define errno (__remi_reent._errno)",
    # `step` stays out of the kernel, and of the inline functions of <mi.h> and <vax.h>.
    "skip -gfile arch/entry.S",
    "skip -gfile sysroot/include/*.h",
    "skip -gfile sysroot/include/*/*.h",
    # Nor does it go into the run time of MI source programs.
    "skip -gfile lib/source/*.c",
)


def quietly(command: str) -> None:
    gdb.execute(command, to_string=True)


def add_symbols(path: str) -> gdb.Objfile:
    quoted = path.replace("\\", "\\\\").replace('"', '\\"')
    quietly(f'with confirm off -- add-symbol-file "{quoted}"')
    return gdb.lookup_objfile(path)


def connect(kernel: remi_kernel.Kernel) -> None:
    """gdb connects only by a name. That is in a private folder, and is gone a moment later."""
    qemu = socket.socket(fileno=int(os.environ["REMI_GDB_DESCRIPTOR"]))
    with tempfile.TemporaryDirectory(prefix="remi-gdb-") as private:
        folder = os.open(private, os.O_PATH)
        path = f"/proc/self/fd/{folder}/socket"  # short, and with nothing to quote
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(path)
            listener.listen()
            remi_relay.start(listener, qemu, kernel.layout())
        quietly(f"with suppress-cli-notifications on -- target remote {path}")
        os.close(folder)


def first_stop() -> str:
    """If `main` is the translator's, that is the first instruction of the program that it calls."""
    main = gdb.lookup_global_symbol("main")
    if not main or not main.symtab.filename.endswith("<translated>"):
        return "main"
    for symbol in main.symtab.global_block():
        for (place,) in remi_source.rows_of(symbol.name, "start"):
            file, _, line = place.rpartition(":")
            return f"-source '{file}' -line {line}"
    return "main"


def start() -> None:
    for setting in SETTINGS:
        quietly(setting)
    kernel = remi_kernel.Kernel(
        add_symbols(os.environ["REMI_GDB_KERNEL"]), add_symbols(os.path.join(FOLDER, "support.elf"))
    )
    connect(kernel)
    remi_frames.install(kernel)
    remi_stops.install(kernel)
    remi_commands.install(kernel)
    print('Type "help remi" for the commands that show invocations and catch exceptions.')
    # An ordinary breakpoint under KVM is written to memory, where the loader would overwrite it.
    quietly(f"thbreak {first_stop()}")
    gdb.execute("continue")


try:
    start()
except gdb.error as error:
    print(f"remi: gdb could not reach main: {error}", file=sys.stderr)
