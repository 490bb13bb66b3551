/* Makes a HEIC file as phones do, from separately coded tiles. No tool in Debian 12 writes one. */
#ifndef TESTS_MEDIA_HEIC_GRID_H
#define TESTS_MEDIA_HEIC_GRID_H

/* The tiles are red, green, blue and white, in two rows. They are to be shown after so many quarter
 * turns anticlockwise. */
void write_heic_grid(const char *path, int turns);

#endif
