"""Prints what the relay gives gdb when the run ends just after gdb has said to continue."""

import socket

from remi_relay import Layout, Relay, framed

gdb_end, relay_to_gdb = socket.socketpair()
qemu_end, relay_to_qemu = socket.socketpair()


class LateRelay(Relay):
    def pass_to_qemu(self, data: bytes) -> bytes:
        qemu_end.sendall(framed(b"W03"))
        qemu_end.close()
        gdb_end.shutdown(socket.SHUT_WR)
        return super().pass_to_qemu(data)


gdb_end.sendall(framed(b"c"))
LateRelay(relay_to_gdb, relay_to_qemu, Layout(0, 0, 0, 0)).run()
print(gdb_end.recv(100).decode())
