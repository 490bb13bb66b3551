/* Plays a feed's sound on the PC, on a thread of its own, at the time of the picture on the panel.
 */
#ifndef HOST_SOUND_SOUND_H
#define HOST_SOUND_SOUND_H

#include "base/error.h"
#include "host/sound/soundtrack.h"

struct sound;

/* Call it before the program has other threads. The sound is heard `delay` after its picture. It
 * does not wait for the device, and having none is only a warning. */
struct sound *sound_start(nanos delay, struct error *error);

/* For the feed to fill in. */
struct soundtrack *sound_soundtrack(struct sound *sound);

/* Tells when, by clock_now(), the panel would have shown the feed's time 0. The sound stops by
 * itself if this has not been called for a quarter of a second. */
void sound_follow(struct sound *sound, nanos origin);

/* Silences it at once, until sound_follow() is called again. */
void sound_stop(struct sound *sound);

/* Returns whether there is a new warning. */
bool sound_take_warning(struct sound *sound, struct error *warning);

/* Frees it. Returns true and sets `warning` if there is a last one. */
bool sound_finish(struct sound *sound, struct error *warning);

#endif
