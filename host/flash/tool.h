/* Runs another program, with a deadline. */
#ifndef HOST_FLASH_TOOL_H
#define HOST_FLASH_TOOL_H

#include "base/cancel.h"
#include "base/clock.h"
#include "base/error.h"

struct tool {
    const char *const *arguments; /* the first is looked for on the PATH; NULL ends them */
    const char *package;          /* that has it */
    nanos timeout;
    const cancel_flag *cancel;
};

enum tool_result {
    TOOL_SUCCEEDED,
    TOOL_FAILED,  /* it has said why, and the error is not set */
    TOOL_STOPPED, /* it could not be started, ran out of time, or was cancelled */
};

/* It shares our output, and reads nothing. It is no longer running when this returns. */
enum tool_result tool_run(const struct tool *tool, struct error *error);

#endif
