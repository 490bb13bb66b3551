/* The boards that the Nexys 4's tests play on. */
#ifndef TESTS_TARGET_NEXYS4_PLAYING_H
#define TESTS_TARGET_NEXYS4_PLAYING_H

#include "tests/support/playing.h"

#define RTL   "nexys4-rtl"
#define MODEL "nexys4"

#endif
