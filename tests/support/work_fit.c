#include "tests/support/work_fit.h"

#include <math.h>
#include <stdio.h>

enum {
    FIT_ROUNDS = 100000
};

/* The share of the sample's time that the costs leave unexplained. */
static double shortfall(const struct work_sample *sample, const double *costs)
{
    double explained = 0;
    for (enum work work = 0; work < WORK_KINDS; work++) {
        explained += sample->amounts[work] * costs[work];
    }
    return 1 - explained / sample->time;
}

/* The normal equations of least squares. Each sample weighs as much as it lasts, so that the total
 * comes out right. */
struct equations {
    double left[WORK_KINDS][WORK_KINDS];
    double right[WORK_KINDS];
};

static void add_sample(struct equations *equations, const struct work_sample *sample)
{
    for (enum work row = 0; row < WORK_KINDS; row++) {
        equations->right[row] += sample->amounts[row];
        for (enum work column = 0; column < WORK_KINDS; column++) {
            equations->left[row][column] +=
                sample->amounts[row] * sample->amounts[column] / sample->time;
        }
    }
}

/* Solves for one cost, with the others held, and never below zero. */
static void improve(const struct equations *equations, double *costs, enum work work)
{
    const double *row = equations->left[work];
    double pull = equations->right[work];
    for (enum work other = 0; other < WORK_KINDS; other++) {
        pull -= row[other] * costs[other];
    }
    if (row[work] > 0) {
        costs[work] = fmax(costs[work] + pull / row[work], 0);
    }
}

void work_fit(const struct work_sample *samples, size_t count, double *costs)
{
    struct equations equations = {0};
    for (size_t i = 0; i < count; i++) {
        add_sample(&equations, &samples[i]);
    }
    for (int round = 0; round < FIT_ROUNDS; round++) {
        for (enum work work = 0; work < WORK_KINDS; work++) {
            if (work != WORK_BUS_BYTE) {
                improve(&equations, costs, work);
            }
        }
    }
}

void work_fit_print(const struct work_sample *samples, size_t count, const double *costs,
                    double step)
{
    printf("work_ns, in the order of `enum work`:");
    for (enum work work = 0; work < WORK_KINDS; work++) {
        printf(" %.0f", round(costs[work] / step) * step);
    }
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        squares += pow(shortfall(&samples[i], costs), 2);
    }
    printf("\nRMS error over %zu samples: %.1f%%\n", count, 100 * sqrt(squares / (double)count));
}
