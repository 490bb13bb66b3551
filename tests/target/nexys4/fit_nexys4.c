/* Reads the `work` lines of sim:nexys4-rtl's profiles, and prints the costs that explain them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "target/boards/nexys4/description.h"
#include "tests/support/work_fit.h"

enum {
    MAX_SAMPLES = 1 << 14,
    LINE_SIZE = 512,
    MAX_POLL = 10, /* wire bytes; a HELLO has more */
    MOTION_SAMPLE_NS = 80000000,
    ROUNDED_TO_NS = 10,
};

static bool parse(char *line, struct work_sample *sample)
{
    static const char keyword[] = "work ";
    if (strncmp(line, keyword, strlen(keyword)) != 0) {
        return false;
    }
    char *at = line + strlen(keyword);
    sample->time = strtod(at, &at) * NEXYS4_CLOCK_NS;
    for (enum work work = 0; work < WORK_KINDS; work++) {
        sample->amounts[work] = strtod(at, &at);
    }
    return sample->time > 0;
}

/* Handshakes, echoes and set-ups come only before a clip, and the model has no costs for them. */
static bool is_part_of_playing(const struct work_sample *sample)
{
    return sample->amounts[WORK_ADDRESS_WINDOW] > 0 ||
           (sample->amounts[WORK_BUS_BYTE] == 0 && sample->amounts[WORK_WIRE_BYTE] <= MAX_POLL);
}

/* A board with a clock takes packets while it decodes, so one `motion` payload's work is spread
 * over several lines. Only sums over a longer time tell what its bytes cost. False until one is
 * whole. */
static bool sum_motion(struct work_sample *sum, struct work_sample *sample)
{
    double motion_work = 0;
    for (enum work work = WORK_MOTION; work < WORK_KINDS; work++) {
        motion_work += sample->amounts[work];
    }
    if (motion_work == 0) {
        return is_part_of_playing(sample);
    }
    sum->time += sample->time;
    for (enum work work = 0; work < WORK_KINDS; work++) {
        sum->amounts[work] += sample->amounts[work];
    }
    if (sum->time < MOTION_SAMPLE_NS) {
        return false;
    }
    *sample = *sum;
    *sum = (struct work_sample){0};
    return true;
}

int main(void)
{
    static struct work_sample samples[MAX_SAMPLES];
    struct work_sample sum = {0};
    size_t count = 0;
    char line[LINE_SIZE];
    while (count < MAX_SAMPLES && fgets(line, sizeof line, stdin) != NULL) {
        if (parse(line, &samples[count]) && sum_motion(&sum, &samples[count])) {
            count++;
        }
    }
    if (count == 0) {
        fputs("fit_nexys4: no work on standard input; give profiles of a metered image\n", stderr);
        return EXIT_FAILURE;
    }
    double costs[WORK_KINDS];
    for (enum work work = 0; work < WORK_KINDS; work++) {
        costs[work] = nexys4_board.work_ns[work];
    }
    work_fit(samples, count, costs);
    work_fit_print(samples, count, costs, ROUNDED_TO_NS);
    return EXIT_SUCCESS;
}
