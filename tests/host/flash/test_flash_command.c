/* `oledstream --flash`, with mocks for the loaders and folders for a Pico's drives. The program
 * runs from a copy, beside images of the test's own, and sees only fake_adapter.c's ports and
 * mounts. */
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "proto/bytes.h"
#include "tests/host/cli/programs.h"

#define FLASH                                                                                      \
    "env LD_PRELOAD='" FAKE_ADAPTER "' ASAN_OPTIONS=verify_asan_link_order=0 "                     \
    "PATH=\"$PWD/mocks:$PATH\" bin/oledstream --flash "

#define RP2040 UINT32_C(0xE48BFF56)
#define RP2350 UINT32_C(0xE48BFF59)

enum {
    UF2_BLOCKS = 3,
    UF2_BLOCK_SIZE = 512,
};

static void write_uf2(const char *path, uint32_t family)
{
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    for (uint32_t number = 0; number < UF2_BLOCKS; number++) {
        const uint32_t header[] = {0x0A324655, 0x9E5D5157, 0x2000,     0x10000000 + 256 * number,
                                   256,        number,     UF2_BLOCKS, family};
        uint8_t block[UF2_BLOCK_SIZE] = {0};
        for (size_t i = 0; i < sizeof header / sizeof header[0]; i++) {
            put_u32(block + i * sizeof header[0], header[i]);
        }
        assert_int_equal(fwrite(block, sizeof block, 1, file), 1);
    }
    fclose(file);
}

static int enter(void **state)
{
    if (programs_enter(state) != 0) {
        return -1;
    }
    shell("mkdir -p bin/firmware mocks && cp \"$(command -v oledstream)\" bin && "
          "touch bin/firmware/uno.hex && "
          "printf 'header\\252\\231\\125\\146' > bin/firmware/nexys4-ssd1331.bit && "
          "cp bin/firmware/nexys4-ssd1331.bit bin/firmware/nexys-a7-50t-ssd1331.bit");
    shell("printf '#!/bin/sh\\necho \"$*\" >> calls\\n! echo \"$*\" | grep -qf refused\\n' > "
          "mocks/avrdude && chmod +x mocks/avrdude && cp mocks/avrdude mocks/openFPGALoader");
    write_uf2("bin/firmware/pico.uf2", RP2040);
    write_uf2("bin/firmware/pico2.uf2", RP2350);
    return 0;
}

/* The mocks note their arguments in `calls`, and fail if those match a line of `refused`. */
static int set_up(void **state)
{
    (void)state;
    shell("rm -rf fake drives calls && mkdir -p fake/dev fake/proc fake/sys/class/tty && "
          ": > refused && echo 'proc /proc proc rw 0 0' > fake/proc/mounts");
    return 0;
}

/* Makes /dev/ttyFAKE<number> a USB device's port, on the pseudo-terminal at `link`. */
static void plug_in(int number, const char *link, const char *vendor, const char *product)
{
    shell("tty=ttyFAKE%d usb=usb%d && ln -sfn ../../%s fake/dev/$tty && cd fake/sys && "
          "mkdir -p $usb/interface/tty && ln -sfn .. $usb/interface/tty/device && "
          "echo 00 > $usb/interface/bInterfaceNumber && echo %s > $usb/idVendor && "
          "echo %s > $usb/idProduct && for f in busnum devnum serial; do echo 1 > $usb/$f; done && "
          "ln -sfn ../../$usb/interface/tty class/tty/$tty",
          number, number, link, vendor, product);
}

static void mount_drive(const char *name, const char *model)
{
    shell("d=\"$PWD/drives/%s\" && mkdir -p \"$d\" && "
          "printf 'UF2 Bootloader v3.0\\r\\nBoard-ID: %s\\r\\n' > \"$d/INFO_UF2.TXT\" && "
          "printf '/dev/sdz1 %%s vfat rw 0 0\\n' \"$(echo \"$d\" | sed 's/ /\\\\040/g')\" >> "
          "fake/proc/mounts",
          name, model);
}

static void assert_nothing_was_written(void)
{
    shell("! test -e calls && ! ls drives/*/*.uf2 2>/dev/null");
}

static void assert_refused(const char *arguments, int status, const char *reason)
{
    assert_int_equal(run(FLASH "%s --quiet", arguments), status);
    assert_contains(text_of("run.err"), reason);
    assert_nothing_was_written();
}

TEST(wrong_usage_touches_nothing)
{
    assert_refused("esp32 port", 2, "choose from: uno nano old-nano pico");
    assert_refused("uno", 2, "give the uno's port");
    assert_refused("nexys4", 2, "give the nexys4's port");
    assert_refused("uno sim:uno", 2, "needs no flashing");
    assert_refused("uno tcp://127.0.0.1:9", 2, "plug it into this machine");
    assert_refused("uno port other", 2, "one argument too many");
    assert_refused("uno port --loop", 2, "--loop does not go with --flash");
    assert_refused("uno port --panel st7789 --no-greeting", 2, "leave out --no-greeting");
}

TEST(a_wrong_port_or_image_is_refused_before_anything_is_written)
{
    int pty = make_pty("quiet");
    plug_in(0, "quiet", "0403", "6010");
    assert_refused("uno nowhere", 1, "does not exist");
    assert_refused("uno clip.nut", 1, "not a serial port");
    assert_refused("uno bin", 1, "not a serial port");
    assert_refused("uno /dev/ttyFAKE0 --image none.hex", 1, "no image none.hex");
    assert_refused("nexys4-ddr /dev/ttyFAKE0", 1, "./run flash nexys4-ddr");
    assert_refused("nexys4 /dev/ttyFAKE0 --image clip.nut", 1, "not a bitstream");
    assert_refused("nexys4 /dev/ttyFAKE0", 1, "give the second");
    shell("touch fake/denied");
    assert_refused("uno /dev/ttyFAKE0", 1, "uucp");
    close(pty);
}

TEST(a_nano_is_tried_at_both_rates_and_then_told_its_panel)
{
    pid_t board = start_board("port", "--board uno --panel st7735");
    shell("echo 115200 > refused");
    assert_int_equal(run(FLASH "uno port"), 1);
    assert_contains(text_of("run.err"), "give the board as nano");

    assert_int_equal(run(FLASH "nano port --panel st7735"), 0);
    assert_int_equal(count_of(text_of("calls"), "-b 57600"), 1);
    assert_contains(text_of("run.err"), "The uno answers");
    assert_contains(text_of("run.err"), "its st7735 should show the test card");
    assert_int_equal(count_of(text_of("run.err"), "forget"), 0);
    assert_int_equal(stop(board, SIGTERM), 0);
}

TEST(only_the_right_greeting_is_proof)
{
    pid_t board = start_board("port", "--board nexys4");
    assert_int_equal(run(FLASH "uno port --quiet"), 1);
    assert_said("run", "the image was loaded, but a nexys4 answers");
    assert_int_equal(stop(board, SIGTERM), 0);

    int pty = make_pty("silent");
    assert_int_equal(run(FLASH "uno silent --quiet"), 1);
    assert_said("run", "the image was loaded, but");
    assert_int_equal(run(FLASH "uno silent --quiet --no-greeting"), 0);
    close(pty);
}

TEST(a_nexys_gets_its_flash_and_then_its_fpga_through_the_named_device)
{
    pid_t board = start_board("port", "");
    assert_int_equal(run(FLASH "nexys-a7-50t port"), 0);
    assert_contains(text_of("run.err"), "The nexys4 answers");
    shell("start=\"--board nexys_a7_50 --device $(realpath port) --verbose-level 0 "
          "$(realpath bin)/firmware/nexys-a7-50t-ssd1331.bit\" && "
          "printf '%%s\\n' \"$start --write-flash --verify\" \"$start\" | cmp - calls");

    shell("rm calls && echo write-flash > refused");
    assert_int_equal(run(FLASH "nexys4 port --quiet"), 1);
    assert_said("run", "plugdev");
    assert_int_equal(count_of(text_of("calls"), "\n"), 1);
    assert_int_equal(stop(board, SIGTERM), 0);
}

#ifdef OPENFPGALOADER
/* It gets as far as looking for the USB device behind the port, and takes no other instead. */
TEST(the_real_openfpgaloader_accepts_the_options)
{
    int pty = make_pty("quiet");
    assert_int_equal(run(FLASH "nexys4 quiet --no-greeting"), 0);
    assert_int_equal(run(FLASH "nexys-a7-50t quiet --no-greeting --quiet"), 0);
    shell("while read -r call; do " OPENFPGALOADER " $call; done < calls > real.out 2>&1; true");
    assert_int_equal(count_of(text_of("real.out"), "failed with: No cable found"), 4);
    close(pty);
}
#endif

TEST(a_pico_is_written_only_if_there_is_no_doubt)
{
    assert_refused("pico", 1, "hold BOOTSEL");
    mount_drive("feather", "SAMD21G18A-Feather-v0");
    assert_refused("pico", 1, "there is no Pico drive");
    assert_refused("pico drives/feather", 1, "is not a Pico's drive");

    mount_drive("one", "RPI-RP2");
    assert_refused("pico2", 1, "which is not a pico2");
    assert_refused("pico --image bin/firmware/pico2.uf2", 1, "not a whole UF2 image");
    shell("head -c 1024 bin/firmware/pico.uf2 > short.uf2");
    assert_refused("pico --image short.uf2", 1, "not a whole UF2 image");

    mount_drive("two", "RPI-RP2");
    assert_refused("pico", 1, "there are 2 Pico drives");
    assert_int_equal(run(FLASH "pico drives/two --no-greeting"), 0);
    shell("cmp bin/firmware/pico.uf2 drives/two/*.uf2 && ! ls drives/one/*.uf2 2>/dev/null");
}

/* An image of the user's own may announce any name, so any simulated board can answer for it. */
TEST(a_pico_is_greeted_on_the_port_that_appears_and_no_other_is_opened)
{
    pid_t board = start_board("port", "");
    int pty = make_pty("bystander");
    plug_in(4, "bystander", "2e8a", "000a");
    mount_drive("my drive", "RP2350");
    pid_t host = start("host", FLASH "pico2 --image bin/firmware/pico2.uf2");
    await_text("host.err", "Waiting for the board");
    shell("cmp bin/firmware/pico2.uf2 'drives/my drive'/*.uf2");
    plug_in(0, "port", "2e8a", "0009");
    assert_int_equal(finish(host), 0);
    assert_contains(text_of("host.err"), "answers on /dev/ttyFAKE0");
    assert_int_equal(count_of(text_of("fake/log"), "open 4"), 0);
    close(pty);
    assert_int_equal(stop(board, SIGTERM), 0);
}

TEST(a_running_pico_is_restarted_and_only_its_own_drive_is_written)
{
    int pty = make_pty("running");
    plug_in(0, "running", "2e8a", "000a");
    mount_drive("other", "RPI-RP2");
    pid_t host = start("host", FLASH "pico /dev/ttyFAKE0 --no-greeting");
    await_text("fake/log", "baud 1200");
    mount_drive("own", "RPI-RP2");
    assert_int_equal(finish(host), 0);
    shell("cmp bin/firmware/pico.uf2 drives/own/*.uf2 && ! ls drives/other/*.uf2 2>/dev/null");
    close(pty);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(wrong_usage_touches_nothing, set_up),
        cmocka_unit_test_setup(a_wrong_port_or_image_is_refused_before_anything_is_written, set_up),
        cmocka_unit_test_setup(a_nano_is_tried_at_both_rates_and_then_told_its_panel, set_up),
        cmocka_unit_test_setup(only_the_right_greeting_is_proof, set_up),
        cmocka_unit_test_setup(a_nexys_gets_its_flash_and_then_its_fpga_through_the_named_device,
                               set_up),
#ifdef OPENFPGALOADER
        cmocka_unit_test_setup(the_real_openfpgaloader_accepts_the_options, set_up),
#endif
        cmocka_unit_test_setup(a_pico_is_written_only_if_there_is_no_doubt, set_up),
        cmocka_unit_test_setup(a_pico_is_greeted_on_the_port_that_appears_and_no_other_is_opened,
                               set_up),
        cmocka_unit_test_setup(a_running_pico_is_restarted_and_only_its_own_drive_is_written,
                               set_up),
    };
    return cmocka_run_group_tests(tests, enter, programs_leave);
}
