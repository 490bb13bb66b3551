/* Runs the oledstream command on a simulated board, in the current folder. */
#ifndef TESTS_SUPPORT_PLAYING_H
#define TESTS_SUPPORT_PLAYING_H

/* The rest of the command line is for the shell. It must succeed, which it does only if the panel
 * model had no complaint. Leaves BOARD.json, and standard output in BOARD.txt. */
void play_on(const char *board, const char *arguments);

/* From the last run on that board. */
double stat_of(const char *board, const char *key);

#endif
