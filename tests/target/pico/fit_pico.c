/* Reads sim:pico-emu's profiles, and prints the costs.h that explains them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "target/boards/pico/description.h"
#include "tests/support/work_fit.h"

enum {
    MAX_SAMPLES = 1 << 15,
    LINE_SIZE = 1024,
    COSTS_IN_A_ROW = 10,

    /* A packet's transfers end while the next is decoded, so short ones are taken together. */
    MIN_SAMPLE_NS = 300000,
};

struct profile {
    struct work_sample samples[MAX_SAMPLES];
    size_t count;
    double link_time;
    double wire_bytes;
};

/* Set-ups come only before a clip, and the model has no costs for them. */
static bool is_part_of_playing(const struct work_sample *sample)
{
    for (enum work work = WORK_ADDRESS_WINDOW; work < WORK_KINDS; work++) {
        if (sample->amounts[work] > 0) {
            return true;
        }
    }
    return sample->amounts[WORK_BUS_BYTE] == 0 || sample->amounts[WORK_PACKET] == 0;
}

static void add_line(struct profile *profile, char *line)
{
    char *at = line + strcspn(line, " ");
    double link_time = strtod(at, &at);
    struct work_sample packet = {.time = strtod(at, &at)};
    for (enum work work = 0; work < WORK_KINDS; work++) {
        packet.amounts[work] = strtod(at, &at);
    }
    if (!is_part_of_playing(&packet)) {
        return;
    }
    profile->link_time += link_time;
    profile->wire_bytes += packet.amounts[WORK_WIRE_BYTE];
    struct work_sample *sample = &profile->samples[profile->count];
    sample->time += packet.time;
    for (enum work work = 0; work < WORK_KINDS; work++) {
        sample->amounts[work] += packet.amounts[work];
    }
    profile->count += sample->time >= MIN_SAMPLE_NS;
}

static void print_header(const double *costs)
{
    puts("/* What the Pico takes for each `work`, in that order. tests/target/pico/calibrate.sh "
         "writes it. */\n"
         "#ifndef TARGET_BOARDS_PICO_COSTS_H\n"
         "#define TARGET_BOARDS_PICO_COSTS_H\n\n"
         "/* clang-format off */");
    fputs("#define PICO_WORK_NS", stdout);
    for (int work = 0; work < WORK_KINDS; work++) {
        printf("%s %.0f,", work % COSTS_IN_A_ROW == 0 ? " \\\n   " : "", costs[work]);
    }
    puts("\n/* clang-format on */\n\n#endif");
}

int main(void)
{
    static struct profile profile;
    char line[LINE_SIZE];
    while (profile.count < MAX_SAMPLES && fgets(line, sizeof line, stdin) != NULL) {
        add_line(&profile, line);
    }
    if (profile.count == 0) {
        fputs("fit_pico: no work on standard input; give profiles of a metered image\n", stderr);
        return EXIT_FAILURE;
    }
    double costs[WORK_KINDS];
    for (enum work work = 0; work < WORK_KINDS; work++) {
        costs[work] = pico_usb_board.work_ns[work];
    }
    work_fit(profile.samples, profile.count, costs);

    /* The link's interrupts receive later packets, so no sample can account for its own. */
    costs[WORK_WIRE_BYTE] += profile.link_time / profile.wire_bytes;
    print_header(costs);
    return EXIT_SUCCESS;
}
