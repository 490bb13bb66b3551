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
    MIN_LINK_SAMPLE_NS = 3000000,
};

struct samples {
    struct work_sample at[MAX_SAMPLES];
    size_t count;
};

/* The link's interrupts receive later packets than the one being drawn, so they are fitted apart,
 * in long samples. */
struct profile {
    struct samples link;
    struct samples rest;
};

static void gather(struct samples *samples, const struct work_sample *part, double min_time)
{
    if (samples->count == MAX_SAMPLES) {
        return;
    }
    struct work_sample *sample = &samples->at[samples->count];
    sample->time += part->time;
    for (enum work work = 0; work < WORK_KINDS; work++) {
        sample->amounts[work] += part->amounts[work];
    }
    samples->count += sample->time >= min_time;
}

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
    struct work_sample link = {.time = strtod(at, &at)};
    struct work_sample packet = {.time = strtod(at, &at)};
    for (enum work work = 0; work < WORK_KINDS; work++) {
        packet.amounts[work] = strtod(at, &at);
    }
    if (is_part_of_playing(&packet)) {
        link.amounts[WORK_WIRE_BYTE] = packet.amounts[WORK_WIRE_BYTE];
        link.amounts[WORK_PACKET] = packet.amounts[WORK_PACKET];
        gather(&profile->link, &link, MIN_LINK_SAMPLE_NS);
        gather(&profile->rest, &packet, MIN_SAMPLE_NS);
    }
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
    while (fgets(line, sizeof line, stdin) != NULL) {
        add_line(&profile, line);
    }
    if (profile.link.count == 0) {
        fputs("fit_pico: no work on standard input; give profiles of a metered image\n", stderr);
        return EXIT_FAILURE;
    }
    double costs[WORK_KINDS];
    for (enum work work = 0; work < WORK_KINDS; work++) {
        costs[work] = pico_usb_board.work_ns[work];
    }
    work_fit(profile.rest.at, profile.rest.count, costs);

    double link_costs[WORK_KINDS] = {0};
    work_fit(profile.link.at, profile.link.count, link_costs);
    costs[WORK_WIRE_BYTE] += link_costs[WORK_WIRE_BYTE];
    costs[WORK_PACKET] += link_costs[WORK_PACKET];
    print_header(costs);
    return EXIT_SUCCESS;
}
