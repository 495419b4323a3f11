/* Builds QEMU's command line, starts and ends it, and says why it ended by itself. */
#include "qemu/machine.h"

#include "qemu/host/caught_signals.h"
#include "qemu/host/child.h"
#include "qemu/host/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOG_MAX 4096
#define EXIT_MILLISECONDS 10000

void machine_require_kvm(void)
{
    int device = open("/dev/kvm", O_RDWR | O_CLOEXEC);
    if (device < 0)
        refuse("KVM is unavailable: /dev/kvm: %s; %s, or leave out --kvm", strerror(errno),
               errno == EACCES ? "join the group that owns it" : "turn on virtualisation");
    close(device);
}

static void share_memory(struct machine *machine, uint64_t size)
{
    machine->memory = child_scratch_file("guest memory");
    machine->channel = MAP_FAILED;
    if (ftruncate(machine->memory, (off_t)size) == 0)
        machine->channel = mmap(NULL, sizeof(struct channel), PROT_READ | PROT_WRITE, MAP_SHARED,
                                machine->memory, CHANNEL_ADDRESS);
    if (machine->channel == MAP_FAILED)
        refuse("cannot make the guest's memory: %s; try a smaller --memory", strerror(errno));
}

static void add_option(struct words *command, const char *name, char *value)
{
    words_add(command, name);
    words_take(command, value);
}

static void write_command(struct machine *machine, const struct machine_settings *settings,
                          const char *kernel)
{
    struct words *command = &machine->command;
    const char *qemu = getenv("REMI_QEMU");
    bool is_microvm = strcmp(settings->board, "microvm") == 0;
    words_add(command, qemu && *qemu ? qemu : "qemu-system-x86_64", "-nodefaults",
              "-no-user-config", "-no-reboot", "-display", "none", "-accel",
              settings->uses_kvm ? "kvm" : "tcg", "-cpu", settings->cpu, "-kernel", kernel);
    add_option(command, "-machine",
               text_format("%s,memory-backend=ram%s", settings->board,
                           is_microvm ? ",acpi=off,pit=off,pic=off,rtc=off" : ""));
    add_option(command, "-m", text_format("%luM", settings->memory >> 20));
    add_option(
        command, "-object",
        text_format("memory-backend-file,id=ram,size=%luM,share=on,mem-path=/proc/self/fd/%d",
                    settings->memory >> 20, machine->memory));
    add_option(command, "-chardev", text_format("socket,id=bells,fd=%d", machine->guest_bells));
    words_add(command, "-serial", "chardev:bells");
    add_option(command, "-chardev", text_format("socket,id=monitor,fd=%d", machine->qemu_monitor));
    words_add(command, "-mon", "chardev=monitor,mode=control");
    if (settings->is_deterministic)
        words_add(command, "-icount", "shift=0,sleep=off");
}

void machine_prepare(struct machine *machine, const struct machine_settings *settings,
                     const char *kernel)
{
    *machine = (struct machine){.log = child_scratch_file("QEMU's messages")};
    share_memory(machine, settings->memory);
    child_connect(&machine->bells, &machine->guest_bells, "the guest's serial line");
    child_connect(&machine->monitor.socket, &machine->qemu_monitor, "a line to QEMU's monitor");
    write_command(machine, settings, kernel);
    polling_prepare(&machine->polling, &machine->channel->polling, settings->is_deterministic);
    machine->channel->magic = CHANNEL_MAGIC;
    machine->channel->flags = (settings->is_privileged ? CHANNEL_PRIVILEGED : 0) |
                              (settings->is_deterministic ? CHANNEL_DETERMINISTIC : 0);
}

bool machine_start(struct machine *machine)
{
    struct child_setup setup = {
        .output = machine->log,
        .kept = {machine->memory, machine->guest_bells, machine->qemu_monitor},
        .orphan_signal = SIGKILL,
        .has_own_group = true};
    machine->qemu = child_start(&machine->command, &setup);
    if (machine->qemu < 0) {
        complain("cannot run %s: %s; install QEMU (Debian's qemu-system-x86), or set REMI_QEMU",
                 machine->command.items[0], strerror(errno));
        return false;
    }
    close(machine->guest_bells);
    close(machine->qemu_monitor);
    signals_stop_together(machine->qemu);
    return true;
}

enum machine_news machine_listen(struct machine *machine)
{
    char bytes[256];
    ssize_t count = read(machine->bells, bytes, sizeof bytes);
    enum machine_news news = MACHINE_QUIET;
    if (count <= 0) {
        /* QEMU closes the line just before it exits, and killing it then would hide its status. */
        child_has_ended(machine->qemu, EXIT_MILLISECONDS);
        return MACHINE_ENDED;
    }
    /* A kernel that fails before it has found the channel says why in plain text. */
    for (ssize_t i = 0; i < count; i++)
        if (bytes[i] == BELL_CALL && machine->channel->call.operation != 0)
            news = MACHINE_CALLS;
        else if (machine->stray_bytes < LOG_MAX && write(machine->log, &bytes[i], 1) == 1)
            machine->stray_bytes++;
    if (news == MACHINE_CALLS && !polling_take_rung_call(&machine->polling)) {
        machine_reply(machine); /* it was served while the bell was on its way */
        return MACHINE_QUIET;
    }
    return news;
}

bool machine_is_polled(const struct machine *machine)
{
    return machine->polling.is_on;
}

enum machine_news machine_look(struct machine *machine)
{
    return polling_take_call(&machine->polling) ? MACHINE_CALLS : MACHINE_QUIET;
}

static void send_bell(const struct machine *machine, enum channel_bell bell)
{
    /* Only a guest that never reads its bells can fill the line, and it is not worth a wait. */
    send(machine->bells, &(char){(char)bell}, 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

void machine_reply(struct machine *machine)
{
    if (machine->polling.was_last_polled) {
        polling_answer(&machine->polling);
    } else {
        polling_begin(&machine->polling);
        send_bell(machine, BELL_REPLY);
    }
}

/* An answer in memory would overtake the bell, so the next one goes by the line too. */
void machine_ring(struct machine *machine, enum channel_bell bell)
{
    polling_end(&machine->polling);
    send_bell(machine, bell);
}

int machine_stop(struct machine *machine)
{
    signals_stop_together(0);
    kill(-machine->qemu, SIGKILL); /* its whole group, since REMI_QEMU may be a script */
    return child_wait(machine->qemu);
}

bool machine_print_log(const struct machine *machine)
{
    char log[LOG_MAX + 1] = "", *rest;
    if (pread(machine->log, log, LOG_MAX, 0) <= 0)
        return false;
    for (char *line = strtok_r(log, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest))
        complain("%s", line);
    return true;
}

/* 0 if none. REMI_QEMU may be a shell script, which reports a signal as a status above 128. */
static int killing_signal(int status)
{
    if (WIFSIGNALED(status))
        return WTERMSIG(status);
    int signal = WEXITSTATUS(status) - STATUS_SIGNALLED;
    return signal > 0 && signal < NSIG ? signal : 0;
}

bool machine_explain_ending(const struct machine *machine, int status, bool has_kernel_started)
{
    bool has_log = machine_print_log(machine);
    if (!has_kernel_started && WIFEXITED(status) && WEXITSTATUS(status) != 0) {
        if (!has_log)
            complain("%s failed with status %d before the kernel started",
                     machine->command.items[0], WEXITSTATUS(status));
        return true;
    }
    int signal = killing_signal(status);
    if (signal)
        complain("QEMU ended before the program did: %s", strsignal(signal));
    else if (WEXITSTATUS(status) != 0)
        complain("QEMU ended before the program did, with status %d", WEXITSTATUS(status));
    else
        complain("the machine stopped before the program ended, as it does on a triple fault");
    if (signal == SIGFPE)
        complain("the likely cause is a bug in QEMU: it dies of a 16-bit or 32-bit idiv of the "
                 "lowest dividend by -1, such as EDX:EAX = 80000000:00000000");
    return false;
}

void machine_explain_pause(const struct machine *machine)
{
    machine_print_log(machine);
    complain("QEMU has stopped running the guest, and gives its state as \"%s\"",
             machine->monitor.state);
}
