/* Printing from any mode. Everything that it uses is on the caller's stack. */
#include <remi/files.h>
#include <remi/format.h>
#include <vax.h>

enum {
    STANDARD_OUTPUT = 1
};

static void write_out(struct format_output *output)
{
    struct remi_file_request request = {.operation = REMI_FILE_WRITE, .a = STANDARD_OUTPUT};
    for (size_t done = 0; done < output->used;) {
        request.in = output->bytes + done;
        request.in_size = output->used - done;
        long written = remi_trap1(TRAP_FILE, (uintptr_t)&request);
        if (written <= 0)
            break;
        done += (size_t)written;
    }
    output->used = 0;
}

void vax_printf(const char *format, ...)
{
    char bytes[256];
    struct format_output output = {bytes, sizeof bytes, 0, write_out};
    va_list values;
    va_start(values, format);
    format_text(&output, format, values);
    va_end(values);
    write_out(&output);
}
