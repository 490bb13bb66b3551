/* Messages to the page. site/messages.js describes each type. */
#ifndef HOST_WEB_MESSAGE_H
#define HOST_WEB_MESSAGE_H

#include "base/json.h"

struct json message_begin(const char *type);

void message_send(struct json *message);

/* Adds those of `rates` that are not 0, as a list. */
void message_add_rates(struct json *message, const uint32_t *rates, size_t count);

#endif
