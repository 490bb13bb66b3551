#include "target/sim/pico_emu/profile.h"

#include <errno.h>
#include <string.h>

static bool fail_to_write(struct error *error)
{
    return fail(error, "cannot write the profile: %s; choose another place for it",
                strerror(errno));
}

bool profile_open(struct profile *profile, const char *path, struct error *error)
{
    profile->file = fopen(path, "we");
    return profile->file != NULL || fail_to_write(error);
}

static void end_sample(struct profile *profile)
{
    fprintf(profile->file, "work %.0f %.0f", profile->link_time, profile->time);
    for (int kind = 0; kind < WORK_KINDS; kind++) {
        fprintf(profile->file, " %.0f", profile->amounts[kind]);
    }
    fputc('\n', profile->file);
    *profile = (struct profile){.file = profile->file};
}

/* Each poll reports its wire bytes. One that finds nothing to do costs nothing when it matters,
 * because a busy board has no such polls. */
void profile_add(struct profile *profile, const struct record *record)
{
    uint32_t kind = record->values[0];
    uint32_t amount = record->values[1];
    if (profile->file == NULL || kind >= WORK_KINDS) {
        return;
    }
    profile->link_time += record->values[2];
    if (kind != WORK_WIRE_BYTE || amount > 0 || profile->has_work) {
        profile->time += record->time;
    }
    if (kind == WORK_WIRE_BYTE && profile->has_work) {
        end_sample(profile);
    }
    profile->has_work = kind != WORK_WIRE_BYTE;
    profile->amounts[kind] += amount;
}

bool profile_close(struct profile *profile, struct error *error)
{
    return profile->file == NULL || fclose(profile->file) == 0 || fail_to_write(error);
}
