/* Plays the browser's frames on a port, keeps the page up to date, and does what the user asks. */
#ifndef HOST_WEB_PLAYBACK_H
#define HOST_WEB_PLAYBACK_H

#include "host/web/request.h"

/* Returns when the last frame is exact on the panel, or browser_cancel is raised. */
bool playback_run(struct port *port, const struct request *request, struct error *error);

#endif
