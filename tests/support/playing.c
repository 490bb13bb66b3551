#include "tests/support/playing.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/media/workshop.h"

enum {
    TEXT_SIZE = 64
};

void play_on(const char *board, const char *arguments)
{
    shell("BOARD=%s; '%s' %s sim:$BOARD --fast --quiet --stats $BOARD.json >$BOARD.txt </dev/null",
          board, OLEDSTREAM_PROGRAM, arguments);
    assert_true(stat_of(board, "overruns") == 0);
}

double stat_of(const char *board, const char *key)
{
    char text[TEXT_SIZE];
    size_t size;
    snprintf(text, sizeof text, "%s.json", board);
    char *json = (char *)read_file(text, &size);
    snprintf(text, sizeof text, "\"%s\":", key);
    assert_contains(json, text);
    double value = strtod(strstr(json, text) + strlen(text), NULL);
    free(json);
    return value;
}
