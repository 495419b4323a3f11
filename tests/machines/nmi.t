#!/usr/bin/env python3
"""Sends NMIs through QEMU's monitor while a program traps as fast as it can, in each outer mode."""
import json
import os
import socket
import subprocess
import sys
import tempfile
import time

NMIS_PER_MODE = 3000 if os.environ.get("FULL") else 200


def main() -> int:
    ours, theirs = socket.socketpair()
    with tempfile.TemporaryDirectory() as work:
        program = f"{work}/busy"
        subprocess.run(["remi", "cc", "-O2", "-Itests/support", "tests/machines/programs/busy.c",
                        "-o", program], check=True)
        qemu = subprocess.Popen(
            ["timeout", "300", "qemu-system-x86_64", "-nodefaults", "-display", "none",
             "-no-reboot", "-kernel", os.environ["BUILD"] + "/remi.elf", "-initrd", program,
             "-serial", "stdio", "-chardev", f"socket,id=monitor,fd={theirs.fileno()}",
             "-mon", "chardev=monitor,mode=control"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, pass_fds=[theirs.fileno()])
        theirs.close()
        assert qemu.stdin and qemu.stdout
        monitor = ours.makefile("rw")

        def execute(command: str) -> None:
            print(json.dumps({"execute": command}), file=monitor, flush=True)
            while "return" not in (answer := json.loads(monitor.readline())):
                assert "error" not in answer, answer

        execute("qmp_capabilities")
        for line in qemu.stdout:
            print(line, end="")
            if line == "# ready\n":
                for _ in range(NMIS_PER_MODE):
                    execute("inject-nmi")
                    time.sleep(0.0005)
                print(file=qemu.stdin, flush=True)
        return qemu.wait()


sys.exit(main())
