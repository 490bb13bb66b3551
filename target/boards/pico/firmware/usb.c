#include "target/boards/pico/firmware/usb.h"

#include <hardware/irq.h>
#include <hardware/sync.h>
#include <pico/bootrom.h>
#include <tusb.h>

#include "proto/framing.h"
#include "target/boards/pico/description.h"
#include "target/boards/pico/firmware/link.h"

enum {
    BOOT_LOADER_BAUD = 1200, /* as on Arduinos, and in the SDK's own serial port */
    PATIENCE_MS = 10,        /* with a PC that has stopped reading */
};

_Static_assert(CFG_TUD_CDC_TX_BUFSIZE == PICO_USB_TRANSMIT_QUEUE, "sim:pico has the same queue");

static unsigned task_irq;
static volatile bool is_held_up;

/* With interrupts off, because TinyUSB's task would wait for ever for a lock that this holds. */
static size_t queue_bytes(const uint8_t *bytes, size_t count)
{
    uint32_t interrupts = save_and_disable_interrupts();
    size_t queued = tud_cdc_write(bytes, count);
    if (bytes[count - 1] == PACKET_DELIMITER) {
        tud_cdc_write_flush();
    }
    restore_interrupts(interrupts);
    return queued;
}

static void write_bytes(const uint8_t *bytes, size_t count)
{
    static uint32_t progress_ms;

    while (count > 0) {
        size_t queued = queue_bytes(bytes, count);
        bytes += queued;
        count -= queued;
        if (queued > 0) {
            progress_ms = board_millis();
        } else if (board_millis() - progress_ms > PATIENCE_MS) {
            return;
        }
    }
}

static const struct link usb_link = {&pico_usb_board, pico_usb_can, write_bytes};

/* What finds no room stays with TinyUSB, which then makes the PC wait. */
static void run_task(void)
{
    tud_task();
    is_held_up = false;
    while (!is_held_up && tud_cdc_available() > 0) {
        uint8_t *at;
        size_t room = link_room(&at);
        if (!link_claim(&usb_link)) {
            tud_cdc_read_flush();
        } else if (room == 0) {
            is_held_up = true;
        } else {
            link_commit(tud_cdc_read(at, room));
        }
    }
}

void tud_event_hook_cb(uint8_t rhport, uint32_t eventid, bool in_isr)
{
    (void)rhport;
    (void)eventid;
    (void)in_isr;
    irq_set_pending(task_irq);
}

void tud_cdc_line_coding_cb(uint8_t itf, const cdc_line_coding_t *p_line_coding)
{
    (void)itf;
    if (p_line_coding->bit_rate == BOOT_LOADER_BAUD) {
        reset_usb_boot(0, 0);
    }
}

void usb_link_start(void)
{
    task_irq = (unsigned)user_irq_claim_unused(true);
    irq_set_exclusive_handler(task_irq, run_task);
    irq_set_priority(task_irq, LINK_IRQ_PRIORITY);
    irq_set_enabled(task_irq, true);
    tud_init(0);
}

void usb_link_resume(void)
{
    if (is_held_up) {
        irq_set_pending(task_irq);
    }
}
