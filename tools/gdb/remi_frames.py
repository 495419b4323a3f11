"""Lets a backtrace go on where gdb's own would end: at the kernel's entry, and at an invocation's.

The registers of the code beyond such a crossing are in a context that the kernel holds.
"""

import bisect
import contextlib
from typing import Any, Dict, Iterator, List, NamedTuple, Optional, Tuple

import gdb
import gdb.unwinder
from gdb.FrameDecorator import FrameDecorator

from remi_kernel import Activity, Kernel, code_range, symbol_address

CALL_PRESERVED = ("rbx", "rbp", "r12", "r13", "r14", "r15")
WORD = 8


class FrameId(NamedTuple):
    sp: gdb.Value
    pc: gdb.Value


def word(number: int) -> gdb.Value:
    return gdb.Value(number).cast(gdb.lookup_type("unsigned long"))


def register(frame: Any, name: str) -> int:
    return int(frame.read_register(name)) % (1 << 8 * WORD)


def memory_word(address: int) -> int:
    return int.from_bytes(bytes(gdb.selected_inferior().read_memory(address, WORD)), "little")


def stack_top(activity: Activity) -> int:
    """An internal handler's stack begins somewhere below that of the code it interrupted."""
    if activity.handled:
        return int(activity.handled["interrupted"]["rsp"]) - 1
    return int(activity.invocation["stack_top"])


class Crossings(gdb.unwinder.Unwinder):
    def __init__(self, kernel: Kernel) -> None:
        super().__init__("remi")
        self.kernel = kernel
        # With arch_call_on_stack, where gdb would stop at the switch to the interrupt stack.
        self.entries = range(symbol_address("x86_syscall"), symbol_address("arch_capture_context"))
        self.vectors = range(symbol_address("x86_vector_stubs"), symbol_address("x86_vector"))
        self.rei_entry = self.vectors.start + int(kernel.support_value("rei_stub_offset"))
        self.crossing = code_range("remi_crossing")[-1]
        self.state: Tuple[int, ...] = ()
        self.tops: List[int] = []
        self.older: Dict[int, int] = {}

    def is_boundary(self, pc: int) -> bool:
        return pc in self.entries or self.kernel.is_stub(pc)

    def context_before(self, sp: int) -> Optional[gdb.Value]:
        """A stub belongs to the activity whose stack begins nearest above its stack pointer."""
        cpu, newest = self.kernel.cpu(), self.kernel.newest()
        state = (int(newest), int(cpu["mark_counter"]), int(newest["internal"]))
        if state != self.state:
            activities = list(self.kernel.activities())
            pairs = reversed(list(zip(activities, activities[1:])))
            self.older = {stack_top(newer): int(older.context.address) for newer, older in pairs}
            self.state, self.tops = state, sorted(self.older)
        index = bisect.bisect_left(self.tops, sp)
        if index == len(self.tops):
            return None
        return word(self.older[self.tops[index]]).cast(cpu["context"].type)

    def comes_back(self, frame: Any, pc: int) -> bool:
        """If a trap has no caller, a step stops at it, and does not wait for it to return."""
        if pc != self.entries.start:
            return pc != self.rei_entry
        trap = self.kernel.table("one_way_traps").get(register(frame, "rax"))
        if trap in ("SIGEXCP", "SIGEXCPB", "SIGEXCPI"):
            resignal = self.kernel.support_value("resignal")
            attributes = frame.read_register("rdi").cast(resignal.type.pointer())
            with contextlib.suppress(gdb.MemoryError):
                return not attributes["options"] & resignal["options"]
        return trap is None

    def caller_at_entry(self, frame: Any, pc: int, sp: int) -> Dict[str, int]:
        """At the kernel's first instruction nothing is saved yet. `next` relies on this."""
        caller = {name: register(frame, name) for name in CALL_PRESERVED}
        if pc == self.entries.start:
            return {**caller, "rip": register(frame, "rcx"), "rsp": sp}
        sp |= WORD  # past an error code, which leaves the stack aligned
        return {**caller, "rip": memory_word(sp), "rsp": memory_word(sp + 3 * WORD)}

    def caller(self, frame: Any, pc: int, sp: int) -> Optional[Dict[str, int]]:
        if pc == self.entries.start or pc in self.vectors:
            return self.caller_at_entry(frame, pc, sp) if self.comes_back(frame, pc) else None
        context = self.kernel.cpu()["context"] if pc in self.entries else self.context_before(sp)
        if not context:
            return None
        instruction = self.kernel.instruction(context)
        return {"rip": self.crossing, "rsp": sp, "rbx": int(context), "rax": instruction}

    def __call__(self, frame: Any) -> Optional[gdb.UnwindInfo]:
        pc, sp = register(frame, "rip"), register(frame, "rsp")
        if not self.is_boundary(pc) or not self.kernel.cpu()["thread"]:
            return None
        caller = self.caller(frame, pc, sp)
        if not caller:
            return None
        # gdb wants each frame's stack to be no higher than its caller's.
        identity = FrameId(word(min(sp, caller["rsp"])), word(pc))
        unwound: gdb.UnwindInfo = frame.create_unwind_info(identity)
        for name, value in caller.items():
            unwound.add_saved_register(name, word(value))
        return unwound


class Crossing(FrameDecorator):
    def __init__(self, frame: FrameDecorator, label: str) -> None:
        super().__init__(frame)
        self.label = label

    def function(self) -> str:
        return f"<{self.label}>"

    def address(self) -> None:
        return None

    def filename(self) -> None:
        return None

    def line(self) -> None:
        return None

    def frame_args(self) -> None:
        return None


def is_from_header(frame: gdb.Frame) -> bool:
    source = frame.find_sal().symtab
    is_inlined = frame.type() == gdb.INLINE_FRAME
    return bool(is_inlined and source and "/sysroot/include/" in source.fullname())


class CrossingNames:
    """A frame filter. It says what each crossing is, and leaves out the machinery."""

    name, priority, enabled = "remi", 100, True

    def __init__(self, crossings: Crossings) -> None:
        self.crossings = crossings
        self.kernel = crossings.kernel

    def labels(self) -> Dict[int, str]:
        """By the address of the older context."""
        activities = list(self.kernel.activities())
        return {
            int(older.context.address): self.kernel.origin(newer)
            for newer, older in zip(activities, activities[1:])
        }

    def filter(self, frames: Iterator[FrameDecorator]) -> Iterator[FrameDecorator]:
        labels: Dict[int, str] = {}
        for decorator in frames:
            frame = decorator.inferior_frame()
            if frame.pc() == self.crossings.crossing:
                labels = labels or self.labels()
                yield Crossing(decorator, labels.get(register(frame, "rbx"), "trap"))
            elif frame.level() == 0:
                yield decorator
            elif not self.crossings.is_boundary(frame.pc()) and not is_from_header(frame):
                yield decorator


def program_frame(kernel: Kernel) -> gdb.Frame:
    """The newest frame in the program's own source; failing that, the newest of all."""
    frame: Optional[gdb.Frame] = gdb.newest_frame()
    while frame:
        is_machinery = frame.pc() in kernel.text or kernel.is_stub(frame.pc())
        if not is_machinery and frame.type() != gdb.SIGTRAMP_FRAME and not is_from_header(frame):
            return frame
        frame = frame.older()
    return gdb.newest_frame()


def install(kernel: Kernel) -> None:
    crossings = Crossings(kernel)
    gdb.unwinder.register_unwinder(None, crossings)
    gdb.frame_filters["remi"] = CrossingNames(crossings)
