/* A Pico, through its drive. It is a drive or a serial port by turns, and nothing links the two, so
 * each is known by being the one that has just appeared. */
#include <stdlib.h>

#include "host/flash/job.h"
#include "host/flash/pico_drive.h"
#include "host/port/device.h"
#include "host/port/sysfs.h"

#define PICO_IDENTITY "2e8a:"
#define APPEAR_TIME   (20 * SECOND) /* for a desktop to mount a drive */
#define RESTART_TIME  (200 * MILLISECOND)
#define LOOK_EVERY    (100 * MILLISECOND)

#define BOOTSEL_ADVICE                                                                             \
    "hold BOOTSEL while you plug the board in, and open its drive in the file manager or with "    \
    "`udisksctl mount -b /dev/disk/by-label/%s`"

enum {
    RESTART_BAUD = 1200
};

typedef void lister(struct path_set *paths);

struct watch {
    lister *list;
    struct path_set before;
    struct path_set now;
};

static bool is_pico_port(const char *path)
{
    char identity[IDENTITY_SIZE];
    return sysfs_identity(path, identity) && strstr(identity, PICO_IDENTITY) == identity;
}

static void add_pico_port(void *ports, const char *path)
{
    if (is_pico_port(path)) {
        path_set_add(ports, path);
    }
}

static void list_pico_ports(struct path_set *ports)
{
    ports->count = 0;
    sysfs_visit_ports(add_pico_port, ports);
}

static void watch_start(struct watch *watch, lister *list)
{
    watch->list = list;
    list(&watch->before);
}

/* Waits for paths that were not there at the start. Returns their count, and gives one of them. */
static int watch_await(struct watch *watch, const cancel_flag *cancel, char *path)
{
    nanos deadline = clock_now() + APPEAR_TIME;
    int count = 0;
    while (count == 0 && clock_now() < deadline && !is_cancelled(cancel)) {
        clock_sleep_until(clock_now() + LOOK_EVERY);
        watch->list(&watch->now);
        for (int i = 0; i < watch->now.count; i++) {
            if (!path_set_has(&watch->before, watch->now.paths[i])) {
                snprintf(path, PATH_MAX, "%s", watch->now.paths[i]);
                count++;
            }
        }
    }
    return count;
}

/* The SDK's programs and Arduino's restart at that rate, the second only while DTR is low. */
static bool restart_into_drive(struct flash_job *job, struct watch *watch, char *drive,
                               struct error *error)
{
    const struct flash_options *options = job->options;
    job_say(job, "Restarting the board at %s as a drive\n", options->port);
    watch_start(watch, pico_drive_list);
    const struct device_options device = {job->port, {.is_dtr_low = true}, options->cancel};
    enum presence ignored;
    struct port *port = device_open(&device, &ignored, error);
    if (port == NULL) {
        return false;
    }
    port->ops->set_baud(port, RESTART_BAUD);
    clock_sleep_until(clock_now() + RESTART_TIME);
    port->ops->close(port);
    job->port[0] = '\0';

    int count = watch_await(watch, options->cancel, drive);
    if (count > 1) {
        return fail(error, "%d Pico drives appeared at once; give one's folder as the port", count);
    }
    return count == 1 ||
           fail(error, "the board at %s did not come back as a drive; " BOOTSEL_ADVICE,
                options->port, job->kind->model);
}

static bool take_only_drive(const struct flash_job *job, struct path_set *drives, char *drive,
                            struct error *error)
{
    pico_drive_list(drives);
    if (drives->count == 0) {
        return fail(error, "there is no Pico drive; " BOOTSEL_ADVICE, job->kind->model);
    }
    if (drives->count > 1) {
        return fail(error,
                    "there are %d Pico drives, such as %s and %s; give one's folder as the port",
                    drives->count, drives->paths[0], drives->paths[1]);
    }
    snprintf(drive, PATH_MAX, "%s", drives->paths[0]);
    return true;
}

/* Any other port than a Pico's own is an adapter on its UART, and serves only for the greeting. */
static bool find_drive(struct flash_job *job, struct watch *watch, char *drive, struct error *error)
{
    const char *named = job->options->port;
    if (named != NULL && job->port[0] == '\0') {
        snprintf(drive, PATH_MAX, "%s", named);
        return true;
    }
    return named != NULL && is_pico_port(job->port)
               ? restart_into_drive(job, watch, drive, error)
               : take_only_drive(job, &watch->now, drive, error);
}

static bool check_drive(const struct flash_job *job, const char *drive, struct error *error)
{
    const char *model = pico_drive_model(drive);
    if (model == NULL) {
        return fail(error, "%s is not a Pico's drive; " BOOTSEL_ADVICE, drive, job->kind->model);
    }
    return strcmp(model, job->kind->model) == 0 ||
           fail(error,
                "%s is an %s, which is not a %s; flash pico for the first Pico, and pico2 for "
                "the Pico 2",
                drive, model, job->kind->name);
}

static bool load(struct flash_job *job, struct watch *watch, struct error *error)
{
    char drive[PATH_MAX];
    if (!pico_drive_check_image(job->image, job->kind->model, error) ||
        !find_drive(job, watch, drive, error) || !check_drive(job, drive, error)) {
        return false;
    }
    job_say(job, "Copying it to %s\n", drive);
    watch_start(watch, list_pico_ports);
    if (!pico_drive_write(drive, job->image, error)) {
        return false;
    }
    if (job->port[0] != '\0' || job->options->skips_greeting) {
        return true;
    }
    job_say(job, "Waiting for the board's serial port\n");
    return watch_await(watch, job->options->cancel, job->port) == 1 ||
           fail(error, "the image was copied, but the board has not come back as one new serial "
                       "port; plug it in afresh, and see --list");
}

bool pico_load(struct flash_job *job, struct error *error)
{
    struct watch *watch = malloc(sizeof *watch);
    bool ok = watch != NULL ? load(job, watch, error) : fail_no_memory(error);
    free(watch);
    return ok;
}
