#include "target/boards/pico/firmware/spi.h"

#include <hardware/clocks.h>
#include <hardware/dma.h>
#include <hardware/gpio.h>
#include <hardware/irq.h>
#include <hardware/spi.h>
#include <hardware/sync.h>
#include <limits.h>

#include "proto/inline.h"
#include "target/boards/pico/description.h"
#include "target/boards/pico/wiring.h"

enum {
    /* A transfer begins when this much has gathered, so that interrupts are few. */
    SEGMENT_BYTES = 512,
    SEGMENTS = 256,
    SELECT_NS = 120, /* the longest set-up time that a panel asks of CS */

    TRANSMIT_CHANNEL = 0,

    /* It throws away what the SPI hears. Unlike the other, it ends when the last byte has left. */
    RECEIVE_CHANNEL = 1,
};

_Static_assert(GP_SCK == PICO_DEFAULT_SPI_SCK_PIN && GP_MOSI == PICO_DEFAULT_SPI_TX_PIN,
               "these are pins of spi_default");
_Static_assert(SEGMENT_BYTES >= UINT8_MAX * sizeof(uint16_t), "any call fits one segment");

/* Bytes that lie in one piece in the ring, or a mark with none. Positions wrap round at 16 bits. */
struct segment {
    uint16_t start;
    uint16_t count;
    uint8_t step;
};

static uint8_t ring[PICO_BUS_QUEUE];
static struct segment segments[SEGMENTS];

/* The one being filled, which the interrupt does not see. It has SEGMENT_BYTES set aside. */
static struct segment filling = {.step = SPI_DESELECT};

static volatile uint32_t published;
static volatile uint32_t finished;
static volatile uint16_t sent_position;
static volatile bool is_running;
static bool is_selected;

static void set_selected(bool selected)
{
    if (selected != is_selected) {
        gpio_put(GP_CS, !selected);
        busy_wait_at_least_cycles(pico_clocks_in(SELECT_NS));
        is_selected = selected;
    }
}

static void start_transfer(const struct segment *segment)
{
    gpio_put(GP_DC, segment->step == SPI_DATA);
    set_selected(true);
    dma_channel_set_trans_count(RECEIVE_CHANNEL, segment->count, true);
    dma_channel_transfer_from_buffer_now(TRANSMIT_CHANNEL, &ring[segment->start % PICO_BUS_QUEUE],
                                         segment->count);
}

/* Only while no transfer is under way. */
static void advance(void)
{
    for (; finished != published; finished++) {
        const struct segment *segment = &segments[finished % SEGMENTS];
        if (segment->step == SPI_DESELECT) {
            set_selected(false);
        } else if (segment->step == SPI_FRAME_END) {
            gpio_xor_mask(1U << GP_FRAME);
        } else {
            start_transfer(segment);
            return;
        }
    }
    is_running = false;
}

static void on_transfer_done(void)
{
    dma_channel_acknowledge_irq0(RECEIVE_CHANNEL);
    const struct segment *segment = &segments[finished % SEGMENTS];
    sent_position = (uint16_t)(segment->start + segment->count);
    finished++;
    while (spi_is_busy(spi_default)) { /* for the rest of the last cycle */
    }
    advance();
}

static void publish(const struct segment *segment)
{
    while (published - finished == SEGMENTS) {
        __wfe();
    }
    segments[published % SEGMENTS] = *segment;
    __dmb();
    published++;
    if (!is_running) {
        is_running = true;
        advance();
    }
}

void spi_queue_flush(void)
{
    if (filling.count > 0) {
        publish(&filling);
        filling.start += filling.count;
        filling.count = 0;
    }
    filling.step = SPI_DESELECT; /* so that the next bytes begin a segment */
}

static NEVER_INLINE void begin_segment(enum spi_step step)
{
    spi_queue_flush();
    uint16_t to_end = PICO_BUS_QUEUE - filling.start % PICO_BUS_QUEUE;
    if (to_end < SEGMENT_BYTES) {
        filling.start += to_end;
    }
    while ((uint16_t)(filling.start - sent_position) > PICO_BUS_QUEUE - SEGMENT_BYTES) {
        __wfe();
    }
    filling.step = (uint8_t)step;
}

static ALWAYS_INLINE uint8_t *reserve(enum spi_step step, size_t count)
{
    if (step != filling.step || filling.count + count > SEGMENT_BYTES) {
        begin_segment(step);
    }
    uint8_t *at = &ring[filling.start % PICO_BUS_QUEUE + filling.count];
    filling.count += (uint16_t)count;
    return at;
}

void spi_queue_bytes(enum spi_step step, const uint8_t *bytes, size_t count)
{
    uint8_t *at = reserve(step, count);
    for (size_t i = 0; i < count; i++) {
        at[i] = bytes[i];
    }
}

static ALWAYS_INLINE void put_pixel(uint8_t *at, uint16_t pixel)
{
    at[0] = (uint8_t)(pixel >> CHAR_BIT);
    at[1] = (uint8_t)pixel;
}

/* Four at a time, because a TFT spends much of its time here. */
NEVER_INLINE void spi_queue_pixels(const uint16_t *pixels, size_t count)
{
    uint8_t *at = reserve(SPI_DATA, count * sizeof *pixels);
    for (; count >= 4; count -= 4, pixels += 4, at += 4 * sizeof *pixels) {
        put_pixel(at, pixels[0]);
        put_pixel(at + sizeof *pixels, pixels[1]);
        put_pixel(at + 2 * sizeof *pixels, pixels[2]);
        put_pixel(at + 3 * sizeof *pixels, pixels[3]);
    }
    for (; count > 0; count--, at += sizeof *pixels) {
        put_pixel(at, *pixels++);
    }
}

void spi_queue_mark(enum spi_step step)
{
    spi_queue_flush();
    publish(&(struct segment){.step = (uint8_t)step});
}

void spi_queue_finish(void)
{
    spi_queue_flush();
    while (is_running) {
        __wfe();
    }
}

static dma_channel_config byte_channel(unsigned channel, bool transmits)
{
    dma_channel_claim(channel);
    dma_channel_config config = dma_channel_get_default_config(channel);
    channel_config_set_transfer_data_size(&config, DMA_SIZE_8);
    channel_config_set_read_increment(&config, transmits);
    channel_config_set_high_priority(&config, !transmits);
    channel_config_set_dreq(&config, spi_get_dreq(spi_default, transmits));
    return config;
}

void spi_queue_start(void)
{
    static uint8_t discarded;

    volatile void *data_register = &spi_get_hw(spi_default)->dr;
    dma_channel_config config = byte_channel(TRANSMIT_CHANNEL, true);
    dma_channel_configure(TRANSMIT_CHANNEL, &config, data_register, ring, 0, false);
    config = byte_channel(RECEIVE_CHANNEL, false);
    dma_channel_configure(RECEIVE_CHANNEL, &config, &discarded, data_register, 0, false);

    dma_channel_set_irq0_enabled(RECEIVE_CHANNEL, true);
    irq_set_exclusive_handler(DMA_IRQ_0, on_transfer_done);
    irq_set_priority(DMA_IRQ_0, PICO_HIGHEST_IRQ_PRIORITY);
    irq_set_enabled(DMA_IRQ_0, true);
}

static void give_pin_to_spi(unsigned pin)
{
    gpio_set_slew_rate(pin, GPIO_SLEW_RATE_FAST);
    gpio_set_drive_strength(pin, GPIO_DRIVE_STRENGTH_8MA);
    gpio_set_function(pin, GPIO_FUNC_SPI);
}

void spi_queue_open(enum bus_kind kind, uint32_t cycle_clocks)
{
    is_selected = false;
    gpio_put(GP_CS, true);
    gpio_set_dir_out_masked(1U << GP_CS | 1U << GP_DC);

    /* The SDK gives the fastest rate that is not above this, so it is rounded up. */
    spi_init(spi_default, (SYS_CLK_HZ + cycle_clocks - 1) / cycle_clocks);
    if (kind == BUS_SPI_MODE_3) {
        spi_set_format(spi_default, CHAR_BIT, SPI_CPOL_1, SPI_CPHA_1, SPI_MSB_FIRST);
    }
    give_pin_to_spi(GP_SCK);
    give_pin_to_spi(GP_MOSI);
}
