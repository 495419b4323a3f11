#!/usr/bin/env python3
"""Measures Remi beside Linux, prints the figures, and writes BUILD/bench.tsv.

Usage: run.py BUILD VMLINUZ. docs/performance.md has the method.
"""
import statistics
import sys
import tempfile
from pathlib import Path

from machines import Machines, Rows, parse_rows, run, seconds_of

ROUNDS = 5
TIME_SCALE = "10"
BATCHES = 9

# The rows that both sides have. docs/performance.md says what each does.
COMPARED = ["divide-exception", "null-exception", "divide-in-memory", "overflow-id", "short-signal",
            "short-signal-id", "short-signal-data", "short-signal-branch", "callx-rtx",
            "call-arguments", "call-branch-point", "call-exit", "mode-round-trip", "ast",
            "null-trap", "fault-resume", "signal-resume", "signal-branch", "unwind-10",
            "unwind-100"]

# The operations in a batch, as in rows.c.
TRACED_ROWS = {"fault-resume": 200, "signal-resume": 200, "unwind-10": 100, "callx-rtx": 1000}


def say(what: str, figure: str) -> None:
    print(f"{what:<52}{figure:>12}")


def best(runs: list[Rows]) -> Rows:
    return {name: min(rows[name] for rows in runs) for name in runs[0]}


def time_both(machines: Machines) -> tuple[Rows, Rows]:
    remi, linux = [], []
    for round_number in range(ROUNDS):
        print(f"Timing, round {round_number + 1} of {ROUNDS}", flush=True)
        remi.append(parse_rows(run(machines.remi("rows.elf", "--", TIME_SCALE))))
        linux.append(machines.linux_rows(TIME_SCALE))
    return best(remi), best(linux)


def compare(build: Path, *columns: Rows) -> None:
    counts, peer_counts, ticks, peer_ticks = columns
    print(f"\n{'':<20}{'instructions':>27}{'ticks':>27}")
    print(f"{'':<20}" + f"{'Remi':>9}{'Linux':>9}{'ratio':>9}" * 2)
    for name in COMPARED:
        print(f"{name:<20}" + "".join(
            f"{ours[name]:>9.0f}{theirs[name]:>9.0f}{theirs[name] / ours[name]:>8.2f}x"
            for ours, theirs in ((counts, peer_counts), (ticks, peer_ticks))))
    print()

    lines = ["name\tremi_instructions\tpeer_instructions\tremi_ticks\tpeer_ticks"]
    lines += ["\t".join([name, *(f"{rows[name]:.2f}" for rows in columns)]) for name in COMPARED]
    (build / "bench.tsv").write_text("\n".join(lines) + "\n")


def report_costs(counts: Rows, ticks: Rows) -> None:
    for what, name in (("CALLX + RTX, 255 descriptions", "callx-rtx-255"),
                       ("Thread switch", "thread-switch"), ("Timer, set and cancelled", "timer"),
                       ("The same among 4000", "timer-4000")):
        say(f"{what}: instructions, ticks", f"{counts[name]:.0f}, {ticks[name]:.0f}")


def report_growth(counts: Rows, ticks: Rows) -> None:
    for unit, rows in (("instructions", counts), ("ticks", ticks)):
        for depth in (1000, 10000):
            growth = rows[f"unwind-{depth}"] / depth / (rows["unwind-100"] / 100) - 1
            say(f"Per invocation, depth {depth} to 100: {unit}", f"{growth:+.0%}")
        growth = rows["signal-resume-1000-threads"] / rows["signal-resume"] - 1
        say(f"Delivery, 1000 threads to 1: {unit}", f"{growth:+.0%}")
    say("Kernel bytes per invocation", f"{counts['kernel-bytes-per-invocation']:.0f}")
    say("Kernel bytes per thread", f"{counts['kernel-bytes-per-thread']:.0f}")
    say("  with its stack and its heap", f"{counts['all-bytes-per-thread']:.0f}")


def report_source(machines: Machines) -> None:
    ours = parse_rows(run(machines.remi("source_rows.elf", "--deterministic")))
    for name in (row for row in ours if f"{row}-in-c" in ours):
        in_c = ours[f"{name}-in-c"]
        say(f"MI source, {name}: instructions, C's", f"{ours[name]:.1f}, {in_c:.1f}")
    if not (machines.programs / "cobol_initrd").exists():
        print("The packed rows are left out: GnuCOBOL makes x86-64 code only on such a host.")
        return
    cobol = machines.linux_rows("1", "-icount", "shift=0,sleep=off", initrd="cobol_initrd")
    for name, theirs in cobol.items():
        say(f"MI source, {name}: instructions, COBOL's", f"{ours[name]:.0f}, {theirs:.0f}")


def report_tracing(machines: Machines, scratch: Path) -> None:
    """Off is measured against a kernel whose trace points the compiler has removed."""
    for name, operations in TRACED_ROWS.items():
        def cost(*options: str, command: str = "bin/remi") -> float:
            arguments = ("--deterministic", *options, "--", "1", name)
            return parse_rows(run(machines.remi("rows.elf", *arguments, command=command)))[name]

        folder = str(scratch / name)
        off, on = cost(), cost("--trace-dir", folder)
        listing = run([str(machines.build / "bin/remi"), "trace", "show", folder])
        events = round(listing.count("\n") / (BATCHES * operations))
        when_off = (off - cost(command="bench/untraced/bin/remi")) / events
        say(f"Trace point, off, in {name}", f"{when_off:.1f}")
        say(f"Trace event, on, in {name}", f"{(on - off) / events:.0f}")


def report_start(machines: Machines) -> None:
    pairs = [(seconds_of(machines.remi("hello.elf", "--memory", "16M")),
              seconds_of(machines.remi("hello.elf")), seconds_of(machines.empty_guest()))
             for _ in range(21)]
    small, hello, empty = (statistics.median(column) for column in zip(*pairs))
    linux = statistics.median(seconds_of(machines.linux_boot("1 none")) for _ in range(3))
    say("An empty guest, start to exit", f"{empty * 1000:.0f} ms")
    say("remi run hello", f"{hello * 1000:.0f} ms")
    say("  in 16 MiB", f"{small * 1000:.0f} ms")
    say(f"Linux, which takes {linux / hello:.0f}x as long", f"{linux * 1000:.0f} ms")


def report_throughput(machines: Machines, scratch: Path) -> None:
    size, file = str(128 << 20), str(scratch / "file")
    serial = parse_rows(run(machines.remi_on_serial_port("throughput.elf", str(1 << 19))))["write"]
    piped = ["sh", "-c", '"$@" | cat >/dev/null', "sh"]
    output = parse_rows(run(piped + machines.remi("throughput.elf", "--", size)))
    to_file = machines.remi("throughput.elf", "--dir", str(scratch), "--", size, file)
    files = parse_rows(run(to_file))
    say("The serial port", f"{serial / 1e6:.2f} MB/s")
    for what, rate in (("Standard output, to a pipe", output["write"]),
                       ("Writing a host file", files["write"]), ("Reading it", files["read"])):
        say(f"{what}, {rate / serial:.0f}x that", f"{rate / 1e6:.0f} MB/s")


def report_file_calls(machines: Machines, scratch: Path) -> None:
    arguments = (str(scratch / "records"), "10000")
    commands = ([str(machines.programs / "file_calls"), *arguments],
                machines.remi("file_calls.elf", "--dir", str(scratch), "--", *arguments))
    native, ours = (min(parse_rows(run(command))["file-call"] for _ in range(3))
                    for command in commands)
    say("A small lseek or write on the host", f"{native:.0f} ns")
    say(f"The same in Remi, {ours / native:.1f}x that", f"{ours:.0f} ns")


def main(build: Path, linux: Path) -> None:
    machines = Machines(build, linux)
    print(run([machines.qemu, "--version"]).splitlines()[0] + f", -cpu {machines.cpu}", flush=True)
    counts = parse_rows(run(machines.remi("rows.elf", "--deterministic")))
    peer_counts = machines.linux_rows("1", "-icount", "shift=0,sleep=off")
    ticks, peer_ticks = time_both(machines)
    compare(build, counts, peer_counts, ticks, peer_ticks)
    report_costs(counts, ticks)
    report_growth(counts, ticks)
    report_source(machines)
    with tempfile.TemporaryDirectory() as scratch:
        report_tracing(machines, Path(scratch))
        report_start(machines)
        report_throughput(machines, Path(scratch))
        report_file_calls(machines, Path(scratch))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
