/* What playing has taught about each entry of a playlist, and what the user has been told of it.
 * Entries are found by the numbers of items, which count on through every loop. */
#ifndef HOST_FEED_ENTRY_RECORDS_H
#define HOST_FEED_ENTRY_RECORDS_H

#include "base/clock.h"
#include "base/error.h"

/* Gets a line for the user. */
typedef void news_listener(void *context, const struct error *line);

struct entry_record {
    nanos length;
    bool cannot_seek;
    bool is_used_up; /* a pipe that has been opened */
    bool is_bad;     /* when it was last tried */
    bool has_failed; /* ever */
    bool was_warned_of;
    bool was_opened;
};

struct entry_records {
    struct entry_record *records; /* start them zeroed */
    int count;
    bool loops;
    news_listener *tell;
    void *context;
    int failures;
};

bool records_have_item(const struct entry_records *records, int item);

struct entry_record *record_of(const struct entry_records *records, int item);

/* Both tell the user only once for each entry. `warning` may be NULL. */
void records_warn(struct entry_records *records, int item, const char *warning);
void records_note_failure(struct entry_records *records, int item, const struct error *error);

/* Returns the item that is so many steps from `item`, not counting those that are known to be bad.
 * It stops at the first and at the last. */
int records_step(const struct entry_records *records, int item, int steps);

#endif
