"""Reads the kernel's structures. Their layouts come from its debugging information."""

from typing import Dict, Iterator, NamedTuple, Optional

import gdb

from remi_relay import Layout

TRAP_LENGTH = 2

# The library's code that the kernel starts an invocation in.
STARTS = ("__remi_enter", "__remi_enter_with_list")
STUBS = (*STARTS, "__remi_enter_first", "__remi_enter_chm", "__remi_enter_vector")


class Activity(NamedTuple):
    """An invocation's main line, or an internal handler that runs in it."""

    invocation: gdb.Value
    context: gdb.Value
    handled: Optional[gdb.Value]  # an internal handler's exception


def printable(text: str) -> str:
    """A program's names must not steer the terminal."""
    return "".join(c if c.isprintable() else f"\\x{ord(c):02X}" for c in text)


def function_at(address: int) -> str:
    """The function that the linker put there, and not one that was inlined into it."""
    words = gdb.execute(f"info symbol {address:#x}", to_string=True).split()
    return f"{address:#x}" if words[:2] == ["No", "symbol"] else printable(words[0])


def symbol_address(name: str) -> int:
    return int(gdb.parse_and_eval(f"(unsigned long) &{name}"))


def thread_local_size() -> int:
    """0 if the program has no symbols."""
    try:
        return symbol_address("__remi_tls_size")
    except gdb.error:
        return 0


def code_range(name: str) -> range:
    """Empty if the program has no such function."""
    try:
        start = symbol_address(name)
        listing = gdb.execute(f"disassemble {start:#x}", to_string=True).splitlines()
        return range(start, int(listing[-2].split()[0], 16) + 1)
    except gdb.error:
        return range(0)


class Kernel:
    """Names are looked up in the kernel's own file, since a program may use the same ones."""

    def __init__(self, kernel: gdb.Objfile, support: gdb.Objfile) -> None:
        self.kernel = kernel
        self.support = support
        self.tables: Dict[str, Dict[int, str]] = {}
        self.exception_type = self.symbol("mi_debugger_hook").type.fields()[0].type
        self.invocation_type = self.exception_type.target().unqualified()["enabler"].type
        self.cpu_symbol = self.symbol("arch_boot_cpu")
        self.stubs = [code_range(name) for name in STUBS]
        self.starts = [code_range(name).start for name in STARTS]
        self.text = range(symbol_address("kernel_text"), symbol_address("kernel_constants"))

    def symbol(self, name: str) -> gdb.Symbol:
        symbol = self.kernel.lookup_global_symbol(name) or self.kernel.lookup_static_symbol(name)
        if not symbol:
            raise gdb.error(f"the kernel's debugging information lacks {name}")
        return symbol

    def support_value(self, name: str) -> gdb.Value:
        """One of those in arch/debugger/support.c."""
        return self.support.lookup_global_symbol(f"remi_{name}").value()

    def table(self, name: str) -> Dict[int, str]:
        if name not in self.tables:
            array = self.support_value(name)
            rows = [array[i] for i in range(array.type.range()[1] + 1)]
            self.tables[name] = {int(row["value"]): row["text"].string() for row in rows}
        return self.tables[name]

    def constant(self, table: str, name: str) -> int:
        return next(value for value, text in self.table(table).items() if text == name)

    def layout(self) -> Layout:
        cpu = self.cpu_symbol.value()
        thread = cpu.type["thread"].type.target()
        whole_thread = self.kernel.lookup_static_symbol("thread", gdb.SYMBOL_STRUCT_DOMAIN).type
        machine = whole_thread["machine"]
        return Layout(
            thread_pointer=int(cpu["thread"].address),
            roots_offset=thread["roots"].bitpos // 8,
            user_mode=self.constant("modes", "USER"),
            physical_memory=int(self.support_value("physical_memory")),
            local_storage_offset=(machine.bitpos + machine.type["local_storage"].bitpos) // 8,
            local_storage_size=thread_local_size(),
        )

    def exception_name(self, number: int) -> str:
        return f"{number:04X} {self.table('exceptions').get(number, '')}".rstrip()

    def cpu(self) -> gdb.Value:
        if not gdb.selected_inferior().pid:
            raise gdb.GdbError("The run has ended.")
        return self.cpu_symbol.value()

    def newest(self) -> gdb.Value:
        if not self.cpu()["thread"]:
            raise gdb.GdbError("No thread is running: each is waiting for something.")
        return self.cpu()["context"].cast(self.invocation_type)

    def invocation(self, depth: int) -> gdb.Value:
        newest = int(self.newest()["context"]["depth"])
        if not 0 <= depth <= newest:
            raise gdb.GdbError(f"No invocation has depth {depth}; the newest has {newest}.")
        return (self.newest() - (newest - depth)).dereference()

    def activities(self) -> Iterator[Activity]:
        """The running thread's, newest first, down to its base entry."""
        newest = self.newest()
        for offset in range(int(newest["context"]["depth"]) + 1):
            invocation = (newest - offset).dereference()
            invocation.fetch_lazy()
            context, handled = invocation["context"], invocation["internal"]
            while handled:
                yield Activity(invocation, context, handled)
                context, handled = handled["interrupted"], handled["outer"]
            yield Activity(invocation, context, None)

    def instruction(self, context: gdb.Value) -> int:
        """As arch_instruction does."""
        stop, pc = int(context["stop"]), int(context["pc"])
        if stop < self.constant("stops", "BETWEEN"):
            return pc - TRAP_LENGTH
        return pc - (stop == self.constant("stops", "BREAKPOINT"))

    def is_stub(self, pc: int) -> bool:
        return any(pc in stub for stub in self.stubs)

    def is_running(self) -> bool:
        """While a program runs instead, its newest context in memory is stale."""
        return gdb.newest_frame().pc() in self.text

    def psl_field(self, psl: int, name: str) -> int:
        mask = self.constant("psl_masks", f"{name}_MASK")
        return (psl & mask) // (mask & -mask)

    def mode(self, psl: int, field: str = "MODE") -> str:
        return self.table("modes")[self.psl_field(psl, field)].lower()

    def origin(self, activity: Activity) -> str:
        """How it came to be."""
        if activity.handled:
            return f"internal handler for {self.exception_name(int(activity.handled['id']))}"
        mechanism = self.table("mechanisms")[int(activity.invocation["mechanism"])]
        if mechanism in self.table("handlers").values():
            exception = activity.invocation["exception"]
            return f"{mechanism} for {self.exception_name(int(exception['id']))}"
        return mechanism
