/* What goes wrong with a simulated link, as --faults describes it. docs/simulator.md has the list.
 */
#ifndef TARGET_SIM_FAULTS_H
#define TARGET_SIM_FAULTS_H

#include "base/clock.h"
#include "base/error.h"

enum noise_direction {
    NOISE_BOTH,
    NOISE_TO_BOARD,
    NOISE_TO_HOST,
};

/* All zero is a fault-free link. Times count from when the port opens, and 0 means never. */
struct faults {
    double seed;

    /* Noise. `flip` is a chance for each bit, the others for each byte. */
    double flip;
    double lose;
    double add;
    double repeat;
    double burst;
    nanos from;
    nanos until;
    double above_baud; /* the noise spares this rate and those below */
    int direction;     /* a noise_direction */
    nanos intrude;     /* how often another program writes "AT\r\n", within from..until */

    /* The adapter and the link. */
    double max_baud;   /* asked for more, the adapter silently gives this */
    double throughput; /* bytes a second */
    nanos latency;     /* each way */
    nanos reply_timer; /* in place of the adapter's own */
    double chunk;      /* reads and writes move at most this many bytes */
    nanos unplug;
    nanos replug;
    bool echo;   /* the host receives its own bytes, mixed in with the board's */
    bool jumper; /* no board: TX is wired to RX */

    /* The board and the host. */
    nanos reset;
    nanos deaf;           /* a boot loader's time after each reset; boot text follows */
    double slow;          /* the board's CPU takes this many times what it announces */
    double drift;         /* its clock gains so many parts per million */
    double greeting_baud; /* the firmware was built to listen here */
    nanos suspend;        /* the host stops at this time ... */
    nanos resume;         /* ... until this one */

    /* Between the board and the panel. */
    nanos slip;        /* one stray clock edge */
    nanos panel_reset; /* the panel loses its settings and its picture */
    nanos i2c_absent;  /* it acknowledges nothing, from then to `until` */
    nanos i2c_stuck;   /* it holds SDA low, likewise */
};

/* Reads "key=value,key=value". */
bool faults_parse(const char *text, struct faults *faults, struct error *error);

/* Whether any of them can make the panel differ from what the board drew. */
static inline bool faults_hit_panel(const struct faults *faults)
{
    return faults->slip != 0 || faults->panel_reset != 0 || faults->i2c_absent != 0 ||
           faults->i2c_stuck != 0;
}

/* Whether `time` is within from..until. */
bool faults_are_active(const struct faults *faults, nanos time);

#endif
