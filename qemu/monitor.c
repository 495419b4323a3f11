/* The little of QMP that monitor.h needs. Each of QEMU's messages is one line of JSON. */
#include "qemu/monitor.h"

#include "qemu/host/text.h"

#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static void send_command(const struct monitor *monitor, const char *command)
{
    send(monitor->socket, command, strlen(command), MSG_NOSIGNAL | MSG_DONTWAIT);
}

void monitor_ask(struct monitor *monitor)
{
    if (!monitor->has_greeted)
        send_command(monitor, "{\"execute\": \"qmp_capabilities\"}\n");
    if (!monitor->awaits_answer)
        send_command(monitor, "{\"execute\": \"query-status\"}\n");
    monitor->has_greeted = monitor->awaits_answer = true;
}

/* The answer is like {"return": {"status": "internal-error", "running": false}}. */
static void take_message(struct monitor *monitor, const char *message)
{
    const char *status = strstr(message, "\"status\":");
    if (!text_starts_with(message, "{\"return\":") || !status)
        return;
    monitor->awaits_answer = false;
    if (strstr(message, "\"running\": false"))
        sscanf(status, "\"status\": \"%31[^\"]", monitor->state);
}

bool monitor_listen(struct monitor *monitor)
{
    char bytes[sizeof monitor->line];
    ssize_t count = read(monitor->socket, bytes, sizeof bytes);
    if (count <= 0) {
        close(monitor->socket);
        monitor->socket = -1;
    }
    for (ssize_t i = 0; i < count; i++)
        if (bytes[i] == '\n') {
            monitor->line[monitor->length] = '\0';
            monitor->length = 0;
            take_message(monitor, monitor->line);
        } else if (monitor->length + 1 < sizeof monitor->line) {
            monitor->line[monitor->length++] = bytes[i];
        }
    return monitor->state[0] != '\0';
}
