#!/usr/bin/env bats
# The kernel on other machines than the command's own, and without the command.

load ../command/common

OVMF=/usr/share/ovmf/OVMF.fd

setup_file() {
    link_program greet
    link_program panic
}

# A plain boot. What the firmware prints comes first.
boot() {
    run timeout 120 qemu-system-x86_64 -nographic -no-reboot "$@" </dev/null
    echo "$output"
    [[ $status == 0 ]]
}

boot_program() {
    boot -kernel "$BUILD/remi.elf" -initrd "$BATS_FILE_TMPDIR/$1" "${@:2}"
}

@test "plain QEMU prints the program's output and ends" {
    boot_program greet
    [[ $output == *$'\ncaught 0C0B\nmemory '*' MiB' ]]
}

@test "the command line gives arguments and asks for the status, on q35 and microvm" {
    for machine in q35 microvm; do
        boot_program greet -machine $machine -append '--status one  --status'
        [[ $output == *$'argument one\nargument --status\ncaught 0C0B\n'*'remi: exit status 3' ]]
    done
}

@test "it boots with no PIT, with and without a calendar to time its clock by" {
    for machine in pc,pit=off microvm,pit=off,rtc=off; do
        boot_program greet -machine $machine -append --status
        [[ $output == *$'caught 0C0B\n'*'remi: exit status 3' ]]
    done
}

@test "it runs in 16 MiB and uses all of 2 GiB" {
    boot_program greet -m 16
    [[ $output == *$'caught 0C0B\nmemory 1'[0-5]' MiB' ]]
    boot_program greet -m 2G
    [[ $output == *$'caught 0C0B\nmemory 204'[0-7]' MiB' ]]
}

@test "remi run works on pc and q35, with 16 MiB and with 2 GiB" {
    run -3 remi_run --machine pc --memory 16M "$BATS_FILE_TMPDIR/greet" -- one
    [[ $output == $'argument one\ncaught 0C0B\nmemory 1'[0-5]' MiB' ]]
    run -3 remi_run --machine q35 --memory 2G "$BATS_FILE_TMPDIR/greet"
    [[ $output == $'caught 0C0B\nmemory 204'[0-7]' MiB' ]]
}

@test "what cannot start is refused by name" {
    boot -kernel "$BUILD/remi.elf" -append --status
    [[ $output == *'remi: there is no program to run'*'exit status 125' ]]
    boot_program greet -m 3G
    [[ $output == *'remi: the program was loaded above the limit of 2 GiB'* ]]
    boot_program greet -append "$(printf '%2048s' x)"
    [[ $output == *'remi: the command line is longer than the limit of 2047 bytes'* ]]
    boot_program panic
    [[ $output == *'remi: it has kernel-mode parts, which load only with --privileged'* ]]
}

@test "a panic names the kernel's functions without the host" {
    boot_program panic -append '--privileged --status'
    [[ $output == *'CHMx on the interrupt stack'*'mi_change_mode'*'+0x'*'vax_gate+0x'* ]]
    [[ $output == *'SCB vector'*'exit status 70' ]]
}

@test "make iso makes a CD that GRUB boots by Multiboot2" {
    needs grub-pc
    arch/iso.sh "$BUILD/remi.elf" "$BATS_FILE_TMPDIR/greet" "$BATS_TEST_TMPDIR/iso" --status 'a;b'
    boot -cdrom "$BATS_TEST_TMPDIR/iso"
    [[ $output == *$'argument a;b\ncaught 0C0B\n'*'remi: exit status 3' ]]
}

@test "the same CD boots by UEFI, through OVMF" {
    needs grub-efi $OVMF
    arch/iso.sh "$BUILD/remi.elf" "$BATS_FILE_TMPDIR/greet" "$BATS_TEST_TMPDIR/iso" --status one
    boot -machine q35 -m 256 -bios $OVMF -net none -cdrom "$BATS_TEST_TMPDIR/iso"
    [[ $output == *BdsDxe*$'argument one\ncaught 0C0B\nmemory '*'remi: exit status 3' ]]
}
