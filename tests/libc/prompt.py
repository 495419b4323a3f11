"""On a terminal, a prompt appears before the program waits for the answer."""

import os
import pty
import subprocess


def read_until(terminal: int, wanted: bytes) -> bool:
    """The program's timeout closes the terminal, so this cannot wait for ever."""
    seen = b""
    try:
        while wanted not in seen and (more := os.read(terminal, 100)):
            seen += more
    except OSError:
        print(f"# saw only {seen!r}")
    return wanted in seen


def main() -> None:
    terminal, far_end = pty.openpty()
    command = ["remi", "run", "--timeout", "60", "tests/libc/prompt.c"]
    with subprocess.Popen(command, stdin=far_end, stdout=far_end):
        os.close(far_end)
        asked = read_until(terminal, b"Name? ")
        os.write(terminal, b"Ada\n")
        answered = read_until(terminal, b"Terminal: 1. Hello, Ada")
    print("1..2")
    print("ok" if asked else "not ok", "1 - the prompt is flushed before the read")
    print("ok" if answered else "not ok", "2 - the answer arrives from a terminal")


main()
