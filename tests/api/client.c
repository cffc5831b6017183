#include "tests/api/client.h"

#include <stdarg.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static vitalrig_t *rig;
static char scratch[] = "/tmp/vitalrig-test-XXXXXX";

vitalrig_t *client_rig(void)
{
    return rig;
}

void client_enter(void)
{
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
    unsetenv("BXFI_MAP"); // Criterion's, and not for the programs that a test starts
    rig = vitalrig_new();
}

void client_leave(void)
{
    vitalrig_close(rig);
    rig = NULL;
    status_of("rm -r %s", scratch);
}

void open_uno(const char *image)
{
    ok(vitalrig_override(rig, "firmware.file", image));
    ok(vitalrig_open_text(rig, "{\"board\": \"uno\", \"duration_s\": 1}"));
}

double value_of(const char *signal)
{
    double value = NAN;
    ok(vitalrig_read(rig, signal, &value));
    return value;
}

double variable(const char *name)
{
    double value = NAN;
    ok(vitalrig_read_variable(rig, name, &value));
    return value;
}

const vitalrig_event_t *next_event(const char *signal, double limit_s)
{
    const vitalrig_event_t *event = NULL;
    ok(vitalrig_wait(rig, signal, limit_s, &event));
    return event;
}

int status_of(const char *format, ...)
{
    char command[2048] = "PATH='" BUILD_DIR "':$PATH; ";
    size_t length = strlen(command);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command + length, sizeof command - length, format, arguments);
    va_end(arguments);
    int status = system(command);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}
