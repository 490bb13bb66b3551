/* `sim:uno-avr`: a firmware image on a simulated Arduino Uno, cycle by cycle. */
#ifndef TARGET_SIM_UNO_AVR_UNO_AVR_H
#define TARGET_SIM_UNO_AVR_UNO_AVR_H

#include "target/sim/remote/serve.h"

/* Its cpu_busy is the time that the CPU is awake. Each change of C_FRAME or
 * D_I2C_FRAME is a BUS_FRAME. The store is the start of its EEPROM. */
machine_maker uno_avr_create;

/* For a test that plays the part of the fuses and the reset circuit. */
struct chip *uno_avr_chip(struct machine *machine);

/* The bytes of RAM that the stack has not reached since the last reset. */
size_t uno_avr_stack_margin(const struct machine *machine);

/* The bytes whose writing has begun, through every reset. */
int64_t uno_avr_eeprom_writes(const struct machine *machine);

/* Whether an output has ever put 5 V on a line of an attached I2C module. */
bool uno_avr_drove_i2c_high(const struct machine *machine);

#endif
