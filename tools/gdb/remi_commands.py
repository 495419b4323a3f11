"""The `remi` commands of gdb. Each one's docstring is its help."""

import re
from typing import Callable, List, Optional

import gdb

from remi_frames import WORD, memory_word, register
from remi_kernel import Activity, Kernel, function_at, printable
from remi_source import Invocation, description_names, rows_of
from remi_stops import Catchpoint, follow_kernel


def program_name(invocation: gdb.Value) -> str:
    entry = int(invocation["activation"]["entry"])
    return function_at(entry) if entry else "(no program)"


def source_line(pc: int) -> str:
    """Code that was inlined from the sysroot's headers counts as its caller."""
    line = gdb.find_pc_line(pc)
    if not line.symtab:
        return f"{pc:#x}"
    source, number = line.symtab, line.line
    block: Optional[gdb.Block] = gdb.block_for_pc(pc)
    while block and "/sysroot/include/" in source.fullname():
        if block.function:
            source, number = block.function.symtab, block.function.line
        block = block.superblock
    name = re.sub("^(?:.*/)?<(?!translated)(.*)>$", r"\1", source.filename)  # an MI branch point's
    return f"{printable(name)}:{number}"


def describe_activity(kernel: Kernel, activity: Activity, pc: int) -> str:
    context, handled = activity.invocation["context"], activity.handled
    name = function_at(int(handled["match"]["handler"])) if handled else ""
    return (
        f"{int(context['depth']):5}  {kernel.mode(int(context['psl'])):10}  "
        f"{name or program_name(activity.invocation)} ({kernel.origin(activity)}) "
        f"at {source_line(pc)}"
    )


def stack(kernel: Kernel, arguments: List[str]) -> None:
    """Show the running thread's invocations, newest first.
    Usage: remi stack [COUNT]"""
    count = number_in(arguments)
    print(f"Thread {int(kernel.cpu()['thread_id'])}\ndepth  mode        program")
    for index, activity in enumerate(kernel.activities()):
        if index == count or activity.invocation["context"]["depth"] == 0:
            break
        is_live = index == 0 and not kernel.is_running()
        pc = gdb.newest_frame().pc() if is_live else kernel.instruction(activity.context)
        print(describe_activity(kernel, activity, pc))


def is_gone(kernel: Kernel, invocation: gdb.Value, point: gdb.Value) -> bool:
    """Whether the C function that passed a branch point has returned, as the kernel would judge."""
    is_live = invocation.address == kernel.newest() and not kernel.is_running()
    sp = register(gdb.newest_frame(), "rsp") if is_live else int(invocation["context"]["rsp"])
    frame, return_address = int(point["frame"]), int(point["return_address"])
    if frame <= sp <= int(invocation["stack_top"]) and not invocation["internal"]:
        return True
    return return_address != 0 and return_address != memory_word(frame - WORD)


def describe_branch_point(kernel: Kernel, invocation: gdb.Value, number: int) -> str:
    point, where = invocation["branch_points"], "(not passed yet)"
    while point:
        if point["number"] == number:
            if not is_gone(kernel, invocation, point):
                return f"at {source_line(int(point['landing']['pc']) - 1)}"
            where = "(its function has returned)"
        point = point["next"]
    return where


def describe_handler(kernel: Kernel, invocation: gdb.Value, description: gdb.Value) -> str:
    kind = kernel.table("handlers").get(int(description["handler_kind"]))
    if kind != "branch point":
        return f", {kind} {function_at(int(description['handler']))}" if kind else ""
    number = int(description["branch_point"])
    return f", {kind} {number} {describe_branch_point(kernel, invocation, number)}"


def describe_description(kernel: Kernel, invocation: gdb.Value, description: gdb.Value) -> str:
    ids = [int(description["ids"][i]) for i in range(int(description["id_count"]))]
    text = " ".join(f"{number:04X}" for number in ids)
    length = int(description["compare_length"])
    if length:
        value = bytes(int(description["compare"][i]) for i in range(length))
        text += f" compare {repr(value)[1:]}"
    text += f": {kernel.table('states')[int(description['state'])].lower()}"
    text += describe_handler(kernel, invocation, description)
    if description["deferred"]:
        text += f", holding {int(description['deferred']['id']):04X}"
    return text if description["keeps_data"] else f"{text}, keeps no data"


def descriptions(kernel: Kernel, arguments: List[str]) -> None:
    """Show exception descriptions in their present states, in the order of the search.
    Usage: remi descriptions [DEPTH]
    Without a depth, it shows those of every invocation."""
    wanted = number_in(arguments)
    newest = int(kernel.newest()["context"]["depth"])
    for depth in range(newest, 0, -1) if wanted is None else [wanted]:
        invocation = kernel.invocation(depth)
        count = int(invocation["activation"]["description_count"])
        table = invocation["own_descriptions"] or invocation["activation"]["descriptions"]
        print(f"{program_name(invocation)}, at depth {depth}:{'' if count else ' no descriptions'}")
        names = description_names(program_name(invocation))
        for index in range(count):
            name = f"{names[index + 1]}, " if index + 1 in names else ""
            print(f"{index + 1:5}  {name}{describe_description(kernel, invocation, table[index])}")


def show(kernel: Kernel, arguments: List[str]) -> None:
    """Show variables of the newest invocation of an MI source program, by their MI names and types.
    Usage: remi show NAME...
    An element of an array is NAME(3)."""
    if not arguments:
        raise gdb.GdbError('"remi show" needs the name of a variable.')
    for depth in range(int(kernel.newest()["context"]["depth"]), 0, -1):
        program = program_name(kernel.invocation(depth))
        if rows_of(program, "start"):
            invocation = Invocation(program, gdb.parse_and_eval(f"*mirt_frames.by_depth[{depth}]"))
            for word in arguments:
                invocation.show(word)
            return
    raise gdb.GdbError('No MI source program is running. For a C variable, use "print".')


def current_psl(kernel: Kernel) -> int:
    context = kernel.newest()["context"]
    flags = int(context["flags"]) if kernel.is_running() else register(gdb.newest_frame(), "eflags")
    names = [name for bit, name in kernel.table("x86_flags").items() if flags & bit]
    names += ["CM"] if context["is_32_bit"] else []
    return int(context["psl"]) | sum(kernel.constant("psl_masks", name) for name in names)


def psl(kernel: Kernel, arguments: List[str]) -> None:
    """Show the newest invocation's PSL, or take a given one apart.
    Usage: remi psl [EXPRESSION]"""
    value = number_in(arguments)
    if value is None:
        value = current_psl(kernel)
    masks = kernel.table("psl_masks").items()
    bits = " ".join(name for mask, name in masks if value & mask and "MASK" not in name)
    print(
        f"PSL {value & 0xFFFFFFFF:08X}: {kernel.mode(value)} mode, "
        f"previous mode {kernel.mode(value, 'PREVIOUS')}, IPL {kernel.psl_field(value, 'IPL')}"
        + (f", {bits}" if bits else "")
    )


def catch(kernel: Kernel, arguments: List[str]) -> None:
    """Stop when an exception is raised, before the search.
    Usage: remi catch [ID]...
    An ID is in hex: 0C0B is one exception, and 0C00 its class. Without one, all are caught.
    It is a breakpoint, so "delete", "disable" and "ignore" work on it."""
    for text in arguments:
        if not re.fullmatch("(0x)?[0-9a-f]{1,4}", text, re.IGNORECASE):
            raise gdb.GdbError(f"'{text}' is not an exception ID; give hex digits, such as 0C0B.")
    Catchpoint(kernel, [int(text, 16) for text in arguments] or [0])


def follow(kernel: Kernel, arguments: List[str]) -> None:
    """Run until the kernel hands control to the program again.
    Usage: remi follow
    After an exception, that is its handler, an exit on the way, or where it resumes."""
    if arguments:
        raise gdb.GdbError('"remi follow" takes no operand.')
    follow_kernel(kernel)


def number_in(arguments: List[str]) -> Optional[int]:
    return int(gdb.parse_and_eval(" ".join(arguments))) if arguments else None


class Remi(gdb.Command):
    """Show Remi's invocations and catch its exceptions."""


class Subcommand(gdb.Command):
    def __init__(self, kernel: Kernel, function: Callable[[Kernel, List[str]], None]) -> None:
        self.__doc__ = re.sub("\n +", "\n", function.__doc__ or "")
        super().__init__(f"remi {function.__name__}", gdb.COMMAND_USER)
        self.kernel = kernel
        self.function = function

    def invoke(self, argument: str, from_tty: bool) -> None:
        try:
            self.function(self.kernel, argument.split())
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None


def install(kernel: Kernel) -> None:
    Remi("remi", gdb.COMMAND_USER, prefix=True)
    for function in (stack, descriptions, show, psl, catch, follow):
        Subcommand(kernel, function)
