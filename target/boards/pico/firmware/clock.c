#include "target/boards/pico/firmware/clock.h"

#include <hardware/clocks.h>
#include <hardware/irq.h>
#include <hardware/sync.h>
#include <hardware/timer.h>

#include "target/boards/pico/description.h"

enum {
    ALARM = 0,
    US_PER_MS = 1000,
};

_Static_assert(SYS_CLK_HZ == PICO_CLOCK_MHZ * MHZ, "the SDK sets the clock that we count on");

static volatile uint32_t milliseconds;
static uint32_t next_tick_us;

/* An alarm that is set for a time gone by would not come for an hour. */
static void on_tick(void)
{
    timer_hw->intr = 1U << ALARM;
    do {
        milliseconds++;
        next_tick_us += US_PER_MS;
        timer_hw->alarm[ALARM] = next_tick_us;
    } while ((int32_t)(next_tick_us - time_us_32()) <= 0);
}

void clock_start(void)
{
    hardware_alarm_claim(ALARM);
    unsigned irq = hardware_alarm_get_irq_num(ALARM);
    irq_set_exclusive_handler(irq, on_tick);
    hw_set_bits(&timer_hw->inte, 1U << ALARM);
    irq_set_enabled(irq, true);
    next_tick_us = time_us_32() + US_PER_MS;
    timer_hw->alarm[ALARM] = next_tick_us;
}

void clock_sleep(uint16_t duration_ms)
{
    uint32_t start_us = time_us_32();
    while (time_us_32() - start_us <= (uint32_t)duration_ms * US_PER_MS) {
        __wfe();
    }
}

uint32_t board_millis(void)
{
    return milliseconds;
}
