#include "base/parse.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SECONDS_PER_MINUTE = 60,
    MAX_TIME_PARTS = 3,
    MAX_SECONDS = 100000000, /* three years: far from overflowing, even when added up */
};

bool parse_number(const char *text, double min, double max, double *value)
{
    char *end;
    *value = strtod(text, &end);
    return end != text && *end == '\0' && *value >= min && *value <= max;
}

bool parse_integer(const char *text, long long min, long long max, long long *value)
{
    char *end;
    *value = strtoll(text, &end, 10);
    return end != text && *end == '\0' && *value >= min && *value <= max;
}

bool parse_time(const char *text, nanos *time)
{
    double seconds = 0;
    for (int part = 0; part < MAX_TIME_PARTS; part++) {
        if (!isdigit((unsigned char)*text) && *text != '.') {
            return false;
        }
        char *end;
        double value = strtod(text, &end);
        seconds = seconds * SECONDS_PER_MINUTE + value;
        if (end == text || seconds > MAX_SECONDS || (part > 0 && value >= SECONDS_PER_MINUTE)) {
            return false;
        }
        if (*end != ':') {
            *time = from_seconds(seconds);
            return *end == '\0';
        }
        text = end + 1;
    }
    return false;
}

bool parse_name(const char *text, const char *const *names, int *index)
{
    for (*index = 0; names[*index] != NULL; ++*index) {
        if (strcmp(text, names[*index]) == 0) {
            return true;
        }
    }
    return false;
}

bool parse_list(const char *text, list_visitor *visit, void *context, struct error *error)
{
    enum {
        MAX_ITEM = 64
    };

    while (*text != '\0') {
        text += strspn(text, " ");
        size_t length = strcspn(text, ",");
        if (length >= MAX_ITEM) {
            return fail(error, "'%.*s...' is too long; put commas between the items", MAX_ITEM,
                        text);
        }
        char item[MAX_ITEM];
        snprintf(item, sizeof item, "%.*s", (int)length, text);
        char *value = item + strcspn(item, "=");
        if (*value == '=') {
            *value++ = '\0';
        }
        if (!visit(context, item, value, error)) {
            return false;
        }
        text += length + (text[length] == ',');
    }
    return true;
}

bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}
