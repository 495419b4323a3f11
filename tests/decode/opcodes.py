"""Writes every opcode of every map, under seeded prefixes and operands, as raw code."""

import random
import sys

PREFIXES = [b"", b"\x66", b"\x67", b"\xf2", b"\xf3", b"\x48", b"\x66\x48", b"\x64\x67\x66"]
MAPS = [b"", b"\x0f", b"\x0f\x38", b"\x0f\x3a"]
NOP = b"\x90"


def leads(chance: random.Random) -> list[bytes]:
    """What can stand before an opcode. Vector prefixes name no second source, which suits all."""
    kind = chance.randrange(4)
    last = 0x78 | chance.choice([0, 0x80]) | chance.choice([0, 4])
    return (
        [prefix + escape for prefix in PREFIXES for escape in MAPS]
        + [bytes([0xC5, 0x80 | last | kind]), b"\x0f\x0f\xc1"]
        + [bytes([0xC4, 0xE0 | number, last | kind]) for number in (1, 2, 3)]
        + [bytes([0x8F, 0xE0 | number, last]) for number in (8, 9, 10)]
        + [bytes([0x62, 0xF0 | number, last | 4 | kind, 0x48]) for number in (1, 2, 3, 5, 6)]
    )


def main() -> None:
    chance = random.Random(1)
    for _ in range(int(sys.argv[1])):
        for opcode in range(256):
            for lead in leads(chance):
                # The padding brings the disassembler back in step for the next case.
                sys.stdout.buffer.write(lead + bytes([opcode]) + chance.randbytes(3) + NOP * 11)


main()
