/* Start-up: bring the layers up in order, load the first program, and leave the kernel for it. */
#include "base/host.h"
#include "calls/calls.h"

#define STATUS_CANNOT_START 125

_Noreturn void kernel_main(uint64_t loader_information);

static struct arch_boot boot;

static _Noreturn void cannot_start(const char *why)
{
    if (host) {
        size_t size = format_string((char *)host->data, sizeof host->data, "%s", why);
        host_call((struct channel_call){CHANNEL_CANNOT_START, .in_size = (uint32_t)size});
    }
    console_print("remi: %s\n", why);
    host_halt(STATUS_CANNOT_START);
}

static bool take_word(const char **text, const char *word)
{
    const char *at = *text;
    while (*word && *at == *word)
        at++, word++;
    if (*word || (*at && *at != ' '))
        return false;
    *text = at;
    return true;
}

/* Without a host, the command line is: [--privileged] [--status] [ARGUMENT]... */
static void read_command_line(struct process_plan *plan)
{
    static char strings[sizeof "program" + sizeof boot.command_line] = "program";
    char *end = strings + sizeof "program";
    plan->argument_count = 1;
    for (const char *at = boot.command_line; *at;) {
        if (*at == ' ') {
            at++;
        } else if (plan->argument_count == 1 && take_word(&at, "--privileged")) {
            run_options.is_privileged = true;
        } else if (plan->argument_count == 1 && take_word(&at, "--status")) {
            run_options.prints_status = true;
        } else {
            while (*at && *at != ' ')
                *end++ = *at++;
            end++;
            plan->argument_count++;
        }
    }
    plan->strings = strings;
    plan->strings_size = (size_t)(end - strings);
}

/* Loading the image takes more calls, so the strings cannot stay in the channel. */
static void greet_host(struct process_plan *plan)
{
    struct channel_call hello = {CHANNEL_HELLO, .a = (int64_t)clock_ticks_per_second,
                                 .out_size = REMI_STRINGS_MAX};
    plan->argument_count = (size_t)host_call(hello);
    plan->strings_size = host->call.out_size;
    char *strings = object_allocate(plan->strings_size, ORDINARY);
    if (!strings)
        cannot_start(NO_MEMORY_TO_START.text);
    plan->strings = memcpy(strings, host->data, plan->strings_size);
    trace_classes = host->trace_classes;
}

static void start_first_process(void)
{
    struct process_plan plan = {.page_quota = SIZE_MAX / PAGE_SIZE};
    if (host)
        greet_host(&plan);
    else
        read_command_line(&plan);
    if (boot.problem)
        cannot_start(boot.problem);
    if (!host && !boot.image.start)
        cannot_start(
            "there is no program to run; give one with -initrd, or as a Multiboot2 module");
    loader_boot_image = boot.image;

    uint32_t id;
    struct start_failure failure = start_process(&plan, &id);
    if (failure.error)
        cannot_start(failure.text);
    if (host)
        object_free((void *)plan.strings);
}

/* The way out takes the rescheduling interrupt, whose REI is the first entry to user mode. */
__attribute__((used)) void kernel_main(uint64_t loader_information)
{
    install_tables();
    arch_start_machine(loader_information, &boot);
    this_cpu()->interrupt_sp = (uintptr_t)arch_interrupt_stack().end;
    scheduler_abandon_current();
    pages_start(&boot, host_connect());
    if (!host && boot.has_firmware_console)
        console_write("\n", 1); /* SeaBIOS leaves its last line unfinished */
    clock_start();
    start_first_process();
    arch_leave();
}
