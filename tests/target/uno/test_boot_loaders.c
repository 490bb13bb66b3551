/* `oledstream --flash` with the real avrdude, against Debian's boot loaders on the simulated chip.
 * The chip is behind a pseudo-terminal, and opening that resets it, as DTR does on a real board. */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "host/port/tty.h"
#include "target/sim/pins/intel_hex.h"
#include "target/sim/uno_avr/chip.h"
#include "tests/host/cli/programs.h"
#include "tests/target/uno/bench.h"

#define IMAGE FIRMWARE_FOLDER "/uno.hex"

#define STEP       MILLISECOND
#define BLINK_TIME (450 * MILLISECOND) /* for which a boot loader is deaf after a reset */
#define BUSY_TIME  (40 * MILLISECOND)  /* after a byte; longer than Optiboot takes to leave */

enum {
    FLASH_SIZE = 32768,
    ERASED = 0xFF,
    MCUSR = 0x54,
    EXTERNAL_RESET = 0x02,
    WATCHDOG_RESET = 0x08,
    CHUNK = 512,
    IDLE_MS = 2,
};

static struct uno {
    struct bench bench;
    avr_t *avr;
    avr_run_t usual_run;
    avr_flashaddr_t boot_address; /* as the fuses say */
    int master;
    int held; /* the other end, which would otherwise hang up between programs */
    int opens;
    nanos busy_until;
} uno;

static nanos to_host(void *context, uint8_t value, nanos time, uint32_t baud)
{
    (void)context;
    if (baud_is_near(baud, tty_baud(uno.master))) {
        assert_int_equal(write(uno.master, &value, 1), 1);
    }
    uno.busy_until = time + BUSY_TIME;
    return time;
}

static void restart(uint8_t cause)
{
    uno.bench.machine->ops->reset(uno.bench.machine, uno.bench.now);
    uno.avr->run = uno.usual_run;
    uno.avr->pc = uno.boot_address;
    uno.avr->data[MCUSR] = cause;
}

/* simavr's watchdog asks for a reset by changing that function. */
static void run_for(nanos duration)
{
    for (nanos end = uno.bench.now + duration; uno.bench.now < end;) {
        if (!bench_run(&uno.bench, STEP)) {
            fail_msg("%s", uno.bench.error.text);
        }
        if (uno.avr->run != uno.usual_run) {
            restart(WATCHDOG_RESET);
        }
    }
}

static void power_up(const char *boot_loader, avr_flashaddr_t boot_address)
{
    assert_true(bench_open_image(&uno.bench, "ssd1331", boot_loader));
    uno.bench.wiring.to_host = to_host;
    uno.bench.wiring.is_lenient = true; /* the LED that a boot loader blinks is on SCK */
    uno.avr = uno_avr_chip(uno.bench.machine)->avr;
    uno.usual_run = uno.avr->run;
    uno.boot_address = boot_address;
    uno.busy_until = 0;
    restart(EXTERNAL_RESET);

    shell("rm -f port");
    uno.master = make_pty("port");
    uno.held = open("port", O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_true(tty_make_raw(uno.held));
    uno.opens = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    assert_true(inotify_add_watch(uno.opens, "port", IN_OPEN) >= 0);
}

static void power_down(void)
{
    close(uno.opens);
    close(uno.held);
    close(uno.master);
    bench_close(&uno.bench);
}

/* While a boot loader waits for the host, its clock stands still, so a slow machine cannot make it
 * time out. */
static void serve_a_moment(void)
{
    uint8_t bytes[CHUNK];
    bool is_busy = uno.bench.now < uno.busy_until;
    struct pollfd line = {.fd = uno.master, .events = POLLIN};
    ssize_t count = poll(&line, 1, is_busy ? 0 : IDLE_MS) > 0 ? read(uno.master, bytes, CHUNK) : 0;

    uint8_t events[CHUNK];
    if (count > 0 && read(uno.opens, events, sizeof events) > 0) {
        restart(EXTERNAL_RESET);
        run_for(BLINK_TIME);
    }
    for (ssize_t i = 0; i < count; i++) {
        wire_send(&uno.bench.to_board, bytes[i], uno.bench.now, tty_baud(uno.master));
        uno.busy_until = uno.bench.to_board.free_at + BUSY_TIME;
    }
    if (uno.bench.now < uno.busy_until) {
        run_for(STEP);
    } else if (uno.avr->pc < uno.boot_address) {
        run_for(BUSY_TIME);
    }
}

static int flash(const char *board)
{
    pid_t host = start("host", "oledstream --flash %s port", board);
    siginfo_t ended = {0};
    while (waitid(P_PID, (id_t)host, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 &&
           ended.si_pid == 0) {
        serve_a_moment();
    }
    return finish(host);
}

static void check_flashes(const char *board, const char *boot_loader, avr_flashaddr_t boot_address)
{
    power_up(boot_loader, boot_address);
    if (flash(board) != 0) {
        fail_msg("%s", text_of("host.err"));
    }
    assert_contains(text_of("host.err"), "bytes of flash verified");
    assert_contains(text_of("host.err"), "The uno answers");

    static uint8_t right[FLASH_SIZE];
    struct error error;
    memset(right, ERASED, sizeof right);
    assert_true(intel_hex_read(boot_loader, right, sizeof right, &error));
    assert_true(intel_hex_read(IMAGE, right, sizeof right, &error));
    assert_true(memcmp(uno.avr->flash, right, sizeof right) == 0);
    power_down();
}

/* Debian's build runs 20 bytes past the end of the flash, and has its version number on top of an
 * instruction. All its jumps are relative, so it is moved to the next larger boot section. */
TEST(an_uno_is_loaded_through_optiboot)
{
    shell("grep -v '^:027FFE00' " BOOT_LOADERS "/optiboot/optiboot_atmega328.hex > code.hex && "
          "avr-objcopy -I ihex -O ihex --change-addresses -0x200 code.hex optiboot.hex");
    check_flashes("uno", "optiboot.hex", 0x7C00);
}

TEST(a_nano_is_loaded_through_the_old_boot_loader_once_the_new_rate_has_failed)
{
    check_flashes("nano", BOOT_LOADERS "/atmega/ATmegaBOOT_168_atmega328.hex", 0x7800);
    assert_contains(text_of("host.err"), "at 57600 baud");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_uno_is_loaded_through_optiboot),
        cmocka_unit_test(a_nano_is_loaded_through_the_old_boot_loader_once_the_new_rate_has_failed),
    };
    return cmocka_run_group_tests(tests, programs_enter, programs_leave);
}
