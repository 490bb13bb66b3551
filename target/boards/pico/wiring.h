/* Which of the Pico's pins does what, for the firmware and for `sim:pico-emu`. Each is the number
 * of a GPIO, with its place on the board's edge beside it. All are 3.3 V, and take no more. */
#ifndef TARGET_BOARDS_PICO_WIRING_H
#define TARGET_BOARDS_PICO_WIRING_H

enum pico_pin {
    GP_TX = 0, /* pin 1; UART 0 */
    GP_RX = 1, /* pin 2 */

    GP_SDA = 4, /* pin 6; I2C 0 */
    GP_SCL = 5, /* pin 7 */

    GP_CONTROL_B = 16, /* pin 21 */
    GP_CS = 17,        /* pin 22 */
    GP_SCK = 18,       /* pin 24; SPI 0 */
    GP_MOSI = 19,      /* pin 25 */
    GP_DC = 20,        /* pin 26; RS on the parallel bus */
    GP_RES = 21,       /* pin 27 */
    GP_CONTROL_A = 22, /* pin 29 */

    GP_DB0 = 8, /* to GP15 for DB7: pins 11, 12, 14 to 17, 19 and 20 */
    GP_E = GP_CS,

    GP_FRAME = 25, /* the board's LED changes after each frame */

    /* In the order of board_knob_pins(); the contacts close to ground. */
    GP_KNOB_A = 26,      /* pin 31 */
    GP_KNOB_B = 27,      /* pin 32 */
    GP_KNOB_BUTTON = 28, /* pin 34 */
};

#endif
