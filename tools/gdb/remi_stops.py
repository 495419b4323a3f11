"""Stopping for exceptions, and getting from a stop in the kernel back to the program."""

from typing import List

import gdb

from remi_frames import program_frame
from remi_kernel import Kernel, symbol_address

CLASS_MASK = 0xFF00


def show_program_frame(kernel: Kernel) -> None:
    program_frame(kernel).select()
    gdb.execute("frame")


class KernelStop(gdb.Breakpoint):
    """A stop in the kernel that is about the program, and so is shown in the program's frame."""

    def __init__(self, kernel: Kernel, location: str, internal: bool) -> None:
        super().__init__(location, internal=internal)
        self.kernel = kernel
        self.silent = True

    def stop(self) -> bool:
        return True

    def reason(self) -> str:
        return "The process is about to end, by an unhandled exception or by abort."


class Catchpoint(KernelStop):
    def __init__(self, kernel: Kernel, ids: List[int], internal: bool = False) -> None:
        super().__init__(kernel, "*mi_debugger_hook", internal)
        self.ids = ids

    def exception(self) -> gdb.Value:
        return gdb.newest_frame().read_register("rdi").cast(self.kernel.exception_type)

    def stop(self) -> bool:
        number = int(self.exception()["id"])
        return any(wanted in (0, number, number & CLASS_MASK) for wanted in self.ids)

    def reason(self) -> str:
        exception = self.exception()
        name = self.kernel.exception_name(int(exception["id"]))
        origin = self.kernel.table("origins")[int(exception["origin"])]
        lead = f"Breakpoint {self.number}, exception" if self.visible else "Exception"
        return f"{lead} {name} ({origin})"


class Stepping(gdb.Function):
    """For Remi's own hooks. An exception stops a step, which might otherwise never end."""

    def __init__(self, kernel: Kernel) -> None:
        super().__init__("_remi_stepping")
        self.kernel = kernel
        self.catchpoint = Catchpoint(kernel, [0], internal=True)
        self.catchpoint.enabled = False
        for command in ("next", "step", "until", "finish"):
            gdb.execute(f"define hook-{command}\ncall (void) $_remi_stepping()\nend")

    def invoke(self) -> int:
        self.catchpoint.enabled = True
        return 0

    def end(self, _: gdb.StopEvent) -> None:
        if not self.catchpoint.enabled:
            return
        self.catchpoint.enabled = False
        if self.kernel.is_running() or self.kernel.is_stub(gdb.newest_frame().pc()):
            print('The kernel decides where the program goes on. "remi follow" runs to there.')


def announce(event: gdb.StopEvent) -> None:
    """gdb lists every breakpoint at the address, including those that declined to stop."""
    listed = getattr(event, "breakpoints", [])
    stops = [stop for stop in listed if isinstance(stop, KernelStop) and stop.stop()]
    if stops:
        print("\n" + max(stops, key=lambda stop: bool(stop.visible)).reason())
        show_program_frame(stops[0].kernel)


def show_interrupted(kernel: Kernel, event: gdb.StopEvent) -> None:
    """Ctrl-C often finds the CPU in the kernel."""
    if isinstance(event, gdb.SignalEvent) and kernel.is_running() and kernel.cpu()["thread"]:
        show_program_frame(kernel)


def run_to(address: int, thread: int) -> bool:
    """False if something else stopped the guest first."""
    stop = gdb.Breakpoint(f"*{address:#x}", internal=True)
    stop.silent = True
    stop.condition = f"arch_boot_cpu.thread_id == {thread}"
    try:
        gdb.execute("continue")
        return bool(stop.hit_count > 0)
    finally:
        stop.delete()


def follow_kernel(kernel: Kernel) -> None:
    """An interrupt may make the kernel leave to a stub first, which is not yet the answer."""
    thread = int(kernel.cpu()["thread_id"])
    while run_to(symbol_address("x86_leave_to_rax"), thread):
        context = kernel.newest()["context"]
        is_starting = int(context["pc"]) in kernel.starts
        destination = int(context["rax" if is_starting else "pc"])
        if not kernel.is_stub(destination):
            if run_to(destination, thread):
                show_program_frame(kernel)
            return


def prefer_program(kernel: Kernel, stop: gdb.Breakpoint) -> None:
    """`break take` means the program's function, even if the kernel has one of that name."""
    locations = getattr(stop, "locations", [])  # new in gdb 13
    in_kernel = [location for location in locations if location.address in kernel.text]
    if len(in_kernel) < len(locations):
        for location in in_kernel:
            location.enabled = False


def install(kernel: Kernel) -> None:
    KernelStop(kernel, "mi_explain_failure", internal=True)
    gdb.events.stop.connect(announce)
    gdb.events.stop.connect(lambda event: show_interrupted(kernel, event))
    gdb.events.stop.connect(Stepping(kernel).end)
    gdb.events.breakpoint_created.connect(lambda stop: prefer_program(kernel, stop))
