#include "host/flash/pico_drive.h"

#include <errno.h>
#include <fcntl.h>
#include <mntent.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/count.h"
#include "proto/bytes.h"

#define UF2_MAGIC UINT32_C(0x0A324655)

enum {
    UF2_BLOCK_SIZE = 512,
    UF2_AT_BLOCK_NUMBER = 20,
    UF2_AT_BLOCK_COUNT = 24,
    UF2_AT_FAMILY = 28,
    LINE_SIZE = 128,
};

static const struct model {
    const char *name;
    uint32_t family;
} models[] = {{"RPI-RP2", 0xE48BFF56}, {"RP2350", 0xE48BFF59}};

static const struct model *find_model(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        if (strcmp(models[i].name, name) == 0) {
            return &models[i];
        }
    }
    return NULL;
}

const char *pico_drive_model(const char *folder)
{
    static const char key[] = "Board-ID: ";

    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/INFO_UF2.TXT", folder);
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return NULL;
    }
    const struct model *model = NULL;
    char line[LINE_SIZE];
    while (model == NULL && fgets(line, sizeof line, file) != NULL) {
        line[strcspn(line, "\r\n")] = '\0';
        model = strstr(line, key) == line ? find_model(line + strlen(key)) : NULL;
    }
    fclose(file);
    return model != NULL ? model->name : NULL;
}

/* Other mounts are not looked into, since a network's may hang. A drive is labelled as its model,
 * and a desktop names the folder after the label. */
static bool may_be_drive(const struct mntent *mount)
{
    return strcmp(mount->mnt_type, "vfat") == 0 || strcmp(mount->mnt_type, "msdos") == 0 ||
           find_model(basename(mount->mnt_dir)) != NULL;
}

void pico_drive_list(struct path_set *drives)
{
    drives->count = 0;
    FILE *mounts = fopen("/proc/mounts", "re");
    if (mounts == NULL) {
        return;
    }
    for (const struct mntent *mount; (mount = getmntent(mounts)) != NULL;) {
        if (may_be_drive(mount) && pico_drive_model(mount->mnt_dir) != NULL) {
            path_set_add(drives, mount->mnt_dir);
        }
    }
    fclose(mounts);
}

bool pico_drive_check_image(const char *image, const char *model, struct error *error)
{
    FILE *file = fopen(image, "re");
    if (file == NULL) {
        return fail(error, "cannot read %s: %s; give a .uf2 file", image, strerror(errno));
    }
    uint32_t found = 0;
    uint32_t announced = 0;
    uint8_t block[UF2_BLOCK_SIZE];
    while (fread(block, sizeof block, 1, file) == 1 && get_u32(block) == UF2_MAGIC) {
        if (get_u32(block + UF2_AT_FAMILY) == find_model(model)->family) {
            found += get_u32(block + UF2_AT_BLOCK_NUMBER) == found;
            announced = get_u32(block + UF2_AT_BLOCK_COUNT);
        }
    }
    fclose(file);
    return (found > 0 && found == announced) ||
           fail(error, "%s is not a whole UF2 image for the %s; give the board's .uf2 file", image,
                model);
}

static bool copy_blocks(FILE *from, int to)
{
    uint8_t block[UF2_BLOCK_SIZE];
    while (fread(block, sizeof block, 1, from) == 1) {
        errno = ENOSPC; /* which is what a short write means */
        if (write(to, block, sizeof block) != (ssize_t)sizeof block) {
            return false;
        }
    }
    return !ferror(from);
}

/* The board restarts as its last block arrives, so the drive may be gone before Linux has finished
 * with it. An error from then on says nothing. */
bool pico_drive_write(const char *folder, const char *image, struct error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/oledstream.uf2", folder);
    FILE *from = fopen(image, "re");
    int flags = O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC;
    int to = from != NULL ? open(path, flags, S_IRUSR | S_IWUSR) : -1;
    bool ok = (to >= 0 && copy_blocks(from, to)) ||
              fail(error, "cannot copy %s to %s: %s; mount the drive so that you may write to it",
                   image, folder, strerror(errno));
    if (to >= 0) {
        fsync(to);
        close(to);
    }
    if (from != NULL) {
        fclose(from);
    }
    return ok;
}
