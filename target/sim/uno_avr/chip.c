#include "target/sim/uno_avr/chip.h"

#include <stdlib.h>
#include <string.h>

#include <sim_core.h>

#include "target/sim/pins/intel_hex.h"

enum {
    ADDRESS_SPACE = 1 << 16,
    RAM_START = 0x100,
    UNWRITTEN = 0xC5, /* RAM after a reset, which a real chip does not clear either */
    ERASED = 0xFF,

    /* The datasheet's interrupt response time, which simavr leaves out. */
    ENTRY_CYCLES = 4,
    WAKING_CYCLES = 4,
};

static void log_nothing(avr_t *avr, const int level, const char *format, va_list arguments)
{
    (void)avr;
    (void)level;
    (void)format;
    (void)arguments;
}

/* simavr notices an address beyond its memories, but uses it all the same. */
static bool widen(uint8_t **memory)
{
    uint8_t *wider = realloc(*memory, ADDRESS_SPACE);
    if (wider != NULL) {
        memset(wider, ERASED, ADDRESS_SPACE);
        *memory = wider;
    }
    return wider != NULL;
}

bool chip_open(struct chip *chip, const char *image, struct error *error)
{
    avr_global_logger_set(log_nothing);
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (avr == NULL) {
        return fail(error, "this libsimavr has no ATmega328P; install version 1.6 or later");
    }
    chip->avr = avr;
    avr_init(avr);
    avr->frequency = CHIP_HERTZ;
    if (!widen(&avr->data) || !widen(&avr->flash)) {
        return fail_no_memory(error);
    }
    return intel_hex_read(image, avr->flash, avr->flashend + 1, error);
}

void chip_close(struct chip *chip)
{
    if (chip->avr != NULL) {
        avr_terminate(chip->avr);
        free(chip->avr);
    }
}

void chip_claim(struct chip *chip, avr_io_addr_t address, avr_io_read_t read, avr_io_write_t write,
                void *device)
{
    size_t index = AVR_DATA_TO_IO(address);
    chip->avr->io[index].r.c = read;
    chip->avr->io[index].r.param = device;
    chip->avr->io[index].w.c = write;
    chip->avr->io[index].w.param = device;
    chip->avr->io[index].irq = NULL;
}

avr_int_vector_t *chip_vector(const struct chip *chip, uint8_t number)
{
    avr_int_vector_t **vector = chip->avr->interrupts.vector;
    while ((*vector)->vector != number) {
        vector++;
    }
    return *vector;
}

void chip_set_request(struct chip *chip, avr_int_vector_t *vector, bool is_asking)
{
    if (is_asking && !vector->pending) {
        avr_raise_interrupt(chip->avr, vector);
    } else if (!is_asking && vector->pending) {
        avr_clear_interrupt(chip->avr, vector);
    }
}

void chip_call_at(struct chip *chip, cycles cycle, avr_cycle_timer_t timer, void *device)
{
    cycles now = chip->avr->cycle;
    avr_cycle_timer_register(chip->avr, cycle > now ? cycle - now : 0, timer, device);
}

void chip_reset(struct chip *chip, nanos boot_time)
{
    avr_t *avr = chip->avr;
    cycles boot = chip_cycle_at(max_nanos(boot_time, chip_now(chip)));
    avr_reset(avr);
    avr_cycle_timer_reset(avr);
    avr->cycle = boot;
    avr->run_cycle_limit = CHIP_HERTZ; /* from one timer to the next without returning */
    memset(avr->data, 0, RAM_START);
    memset(avr->data + RAM_START, UNWRITTEN, avr->ramend + 1U - RAM_START);
    _avr_sp_set(avr, avr->ramend);
}

void chip_break(struct chip *chip, const struct error *reason)
{
    if (!chip->is_broken) {
        chip->is_broken = true;
        chip->breakdown = *reason;
    }
}

void chip_blame_firmware(struct chip *chip, const char *deed)
{
    struct error reason;
    fail(&reason, "at %.6f s the firmware %s", to_seconds(chip_now(chip)), deed);
    chip_break(chip, &reason);
}

static void take_interrupt(struct chip *chip, bool was_asleep)
{
    avr_t *avr = chip->avr;
    avr_service_interrupts(avr);
    if (!avr->sreg[S_I]) {
        cycles response = ENTRY_CYCLES + (was_asleep ? WAKING_CYCLES : 0);
        avr->cycle += response;
        chip->busy += response;
        avr->interrupts.running_ptr = 0; /* simavr's own list of handlers has no bound */
        chip->on_interrupt(chip->context);
    }
}

/* Up to the next timer or interrupt. */
static void step(struct chip *chip)
{
    avr_t *avr = chip->avr;
    bool was_asleep = avr->state == cpu_Sleeping;
    cycles start = avr->cycle;
    if (!was_asleep) {
        avr->pc = avr_run_one(avr);
        chip->busy += avr->cycle - start;
    } else if (avr->cycle_timers.timer->when > start) {
        avr->cycle = avr->cycle_timers.timer->when;
    }
    avr_cycle_timer_process(avr);
    if (avr->sreg[S_I] && avr->interrupt_state != 0) {
        take_interrupt(chip, was_asleep);
    }
}

static cycles do_nothing(avr_t *avr, cycles when, void *device)
{
    (void)avr;
    (void)when;
    (void)device;
    return 0;
}

bool chip_run(struct chip *chip, nanos until, struct error *error)
{
    avr_t *avr = chip->avr;
    cycles end = chip_cycle_at(until);
    chip_call_at(chip, end, do_nothing, chip);
    while (avr->cycle < end && !chip->is_broken) {
        if (avr->state != cpu_Running && avr->state != cpu_Sleeping) {
            return fail(error, "the firmware crashed at %.6f s; give an image for the ATmega328P",
                        to_seconds(chip_now(chip)));
        }
        step(chip);
    }
    if (chip->is_broken) {
        *error = chip->breakdown;
    }
    return !chip->is_broken;
}

size_t chip_unused_ram(const struct chip *chip)
{
    size_t longest = 0;
    size_t length = 0;
    for (size_t address = RAM_START; address <= chip->avr->ramend; address++) {
        length = chip->avr->data[address] == UNWRITTEN ? length + 1 : 0;
        longest = length > longest ? length : longest;
    }
    return longest;
}
