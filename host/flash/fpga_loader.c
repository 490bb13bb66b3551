/* A Nexys, through openFPGALoader and the JTAG half of the board's USB adapter. */
#include <string.h>

#include "host/flash/job.h"
#include "host/flash/tool.h"
#include "host/port/sysfs.h"

#define TIMEOUT       (600 * SECOND) /* to erase, write and read back 4 MB of flash */
#define JTAG_IDENTITY "0403:6010:00:"

enum {
    HEADER_SIZE = 1024
};

/* openFPGALoader would write any other file to the flash just as it is. */
static bool check_bitstream(const char *path, struct error *error)
{
    static const uint8_t sync_word[] = {0xAA, 0x99, 0x55, 0x66};

    uint8_t header[HEADER_SIZE];
    size_t size = 0;
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        size = fread(header, 1, sizeof header, file);
        fclose(file);
    }
    return memmem(header, size, sync_word, sizeof sync_word) != NULL ||
           fail(error, "%s is not a bitstream; give a .bit file", path);
}

static bool check_port(const struct flash_job *job, struct error *error)
{
    char identity[IDENTITY_SIZE];
    sysfs_identity(job->port, identity);
    return strstr(identity, JTAG_IDENTITY) != identity ||
           fail(error, "%s is the first of the board's two ports; give the second (see --list)",
                job->options->port);
}

/* Without --device it would take the first adapter of that kind, whichever board that is on. */
static bool run_loader(const struct flash_job *job, bool is_to_flash, struct error *error)
{
    /* clang-format off */
    const char *const arguments[] = {
        "openFPGALoader", "--board", job->kind->model, "--device", job->port,
        "--verbose-level", job->options->is_quiet ? "-1" : "0", job->image,
        is_to_flash ? "--write-flash" : NULL, "--verify", NULL,
    };
    /* clang-format on */
    const struct tool tool = {arguments, "openfpgaloader", TIMEOUT, job->options->cancel};
    enum tool_result result = tool_run(&tool, error);
    if (result == TOOL_FAILED) {
        fail(error,
             "openFPGALoader could not load the board at %s; check that it is switched on and is a "
             "%s, that you are in the group plugdev, and that it was plugged in after "
             "openFPGALoader was installed",
             job->options->port, job->kind->name);
    }
    return result == TOOL_SUCCEEDED;
}

/* The FPGA starts from its flash only if a jumper says so. Loading it as well starts it anyway. */
bool fpga_load(struct flash_job *job, struct error *error)
{
    if (!check_bitstream(job->image, error) || !check_port(job, error)) {
        return false;
    }
    job_say(job, "Writing the board's flash, which it starts from if the MODE jumper is on QSPI\n");
    if (!run_loader(job, true, error)) {
        return false;
    }
    job_say(job, "Starting the FPGA\n");
    return run_loader(job, false, error);
}
