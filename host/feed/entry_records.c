#include "host/feed/entry_records.h"

#include <stddef.h>

bool records_have_item(const struct entry_records *records, int item)
{
    return item >= 0 && (records->loops || item < records->count);
}

struct entry_record *record_of(const struct entry_records *records, int item)
{
    return &records->records[item % records->count];
}

void records_warn(struct entry_records *records, int item, const char *warning)
{
    struct entry_record *record = record_of(records, item);
    if (warning != NULL && !record->was_warned_of) {
        struct error line;
        fail(&line, "%s", warning);
        records->tell(records->context, &line);
        record->was_warned_of = true;
    }
}

void records_note_failure(struct entry_records *records, int item, const struct error *error)
{
    struct entry_record *record = record_of(records, item);
    record->is_bad = true;
    if (!record->has_failed && !record->is_used_up) {
        record->has_failed = true;
        records->failures++;
        records->tell(records->context, error);
    }
}

int records_step(const struct entry_records *records, int item, int steps)
{
    int direction = steps < 0 ? -1 : 1;
    int next = item + direction;
    for (int bad = 0; steps != 0 && bad < records->count && records_have_item(records, next);
         next += direction) {
        if (record_of(records, next)->is_bad) {
            bad++;
        } else {
            item = next;
            steps -= direction;
            bad = 0;
        }
    }
    return item;
}
