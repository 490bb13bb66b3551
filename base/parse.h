/* Strict parsing of what users type. Each returns false unless all of `text` is the value. */
#ifndef BASE_PARSE_H
#define BASE_PARSE_H

#include "base/clock.h"
#include "base/error.h"

bool parse_number(const char *text, double min, double max, double *value);

bool parse_integer(const char *text, long long min, long long max, long long *value);

/* Seconds, MM:SS or HH:MM:SS, each with an optional fraction. */
bool parse_time(const char *text, nanos *time);

/* `names` ends with NULL. */
bool parse_name(const char *text, const char *const *names, int *index);

/* `value` is empty for an item without one. */
typedef bool list_visitor(void *context, const char *key, const char *value, struct error *error);

/* Visits each item of "key=value,key,...", until one fails. */
bool parse_list(const char *text, list_visitor *visit, void *context, struct error *error);

bool starts_with(const char *text, const char *start);

#endif
