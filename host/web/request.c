#include "host/web/request.h"

#include <limits.h>
#include <string.h>

#include "base/parse.h"
#include "host/web/browser.h"

enum {
    PERCENT = 100
};

static bool parse_int(const char *text, int max, int *value)
{
    long long number;
    if (!parse_integer(text, 0, max, &number)) {
        return false;
    }
    *value = (int)number;
    return true;
}

static bool parse_switch(const char *text, bool *value)
{
    *value = strcmp(text, "true") == 0;
    return *value || strcmp(text, "false") == 0;
}

static bool parse_baud(const char *text, uint32_t *baud)
{
    int number = 0;
    bool ok = parse_int(text, MAX_BAUD, &number);
    *baud = (uint32_t)number;
    return ok;
}

static bool parse_source(const char *text, enum request_source *source)
{
    static const char *const names[] = {"video", "stills", "live", NULL};

    int index = 0;
    bool ok = parse_name(text, names, &index);
    *source = (enum request_source)index;
    return ok;
}

static bool take(struct request *request, const char *key, const char *value)
{
    struct display_options *display = &request->display;
    if (strcmp(key, "board") == 0) {
        request->board = value;
        return true;
    }
    if (strcmp(key, "panel") == 0) {
        request->panel = value;
        return true;
    }
    return (strcmp(key, "baud") == 0 && parse_baud(value, &display->baud)) ||
           (strcmp(key, "turns") == 0 &&
            parse_int(value, 3, &display->canvas.layout.quarter_turns)) ||
           (strcmp(key, "brightness") == 0 && parse_int(value, PERCENT, &display->brightness)) ||
           (strcmp(key, "source") == 0 && parse_source(value, &request->source)) ||
           (strcmp(key, "item") == 0 && parse_int(value, INT_MAX, &request->item)) ||
           (strcmp(key, "position") == 0 && parse_time(value, &request->position)) ||
           (strcmp(key, "reopenTime") == 0 && parse_time(value, &request->reopen_time)) ||
           (strcmp(key, "resets") == 0 && parse_switch(value, &request->resets_on_reopening)) ||
           (strcmp(key, "fast") == 0 && parse_switch(value, &request->is_fast));
}

bool request_parse(struct request *request, int count, char **arguments, struct error *error)
{
    *request = (struct request){.display = display_default_options()};
    request->display.cancel = &browser_cancel;
    for (int i = 0; i < count; i++) {
        char *equals = strchr(arguments[i], '=');
        if (equals != NULL) {
            *equals = '\0';
        }
        if (equals == NULL || !take(request, arguments[i], equals + 1)) {
            return fail(error, "the page gave a bad value for '%s'; reload it", arguments[i]);
        }
    }
    return display_choose_panel(&request->display, request->panel, 0, 0, error);
}
