#include "host/web/message.h"

struct json message_begin(const char *type)
{
    struct json message = {.file = stdout};
    json_open(&message, NULL, '{');
    json_text(&message, "type", type);
    return message;
}

void message_send(struct json *message)
{
    json_close(message, '}');
    fflush(message->file);
}

void message_add_rates(struct json *message, const uint32_t *rates, size_t count)
{
    json_open(message, "rates", '[');
    for (size_t i = 0; i < count && rates[i] != 0; i++) {
        json_integer(message, NULL, rates[i]);
    }
    json_close(message, ']');
}
