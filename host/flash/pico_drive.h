/* The USB drive that a Pico's boot ROM offers. Copying a UF2 file to it writes the flash. */
#ifndef HOST_FLASH_PICO_DRIVE_H
#define HOST_FLASH_PICO_DRIVE_H

#include "base/error.h"
#include "host/flash/path_set.h"

/* The drive's Board-ID, RPI-RP2 or RP2350. NULL if the folder is not a Pico's drive. */
const char *pico_drive_model(const char *folder);

/* The folders of those that are mounted. */
void pico_drive_list(struct path_set *drives);

/* Whether the file is a whole UF2 image for that model. The boot ROM ignores others in silence. */
bool pico_drive_check_image(const char *image, const char *model, struct error *error);

bool pico_drive_write(const char *folder, const char *image, struct error *error);

#endif
