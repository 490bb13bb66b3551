/* The steps of firmware_poll(), for the presenter, which takes them in another order. Boards do not
 * call them. */
#ifndef TARGET_CORE_DISPATCH_H
#define TARGET_CORE_DISPATCH_H

#include "target/core/firmware.h"

enum reception {
    RECEIVED_NOTHING,
    RECEIVED_BYTES,
    RECEIVED_PACKET, /* which is valid until the next call */
};

enum reception firmware_receive(struct firmware *firmware, struct packet *packet);

/* Acts on a packet, and replies. */
void firmware_act(struct firmware *firmware, struct packet *packet);

/* Starts a session. Returns the size of the fields that it has put in the packet for the reply. */
size_t firmware_greet(struct firmware *firmware, struct packet *packet);

/* STATUS_DONE if the packet is the next of the stream, and then the one after it is expected. */
enum reply_status firmware_admit(struct firmware *firmware, const struct packet *packet);

/* Puts the fields that go with every reply after the prefix, and returns their size. */
size_t firmware_add_news(struct firmware *firmware, struct packet *packet);

/* A reply takes its request's place in the buffer. `extra` bytes after the prefix go with it. */
void firmware_reply(const struct firmware *firmware, struct packet *packet,
                    enum reply_status status, size_t extra);

/* Draws the payload of a stream message of this type. */
enum reply_status firmware_draw(struct firmware *firmware, uint8_t type, const uint8_t *payload,
                                size_t size);

/* An I2C transfer holds the bus, and tells of no fault, until it has ended. */
void firmware_end_transfer(const struct firmware *firmware);

void firmware_check_timeouts(struct firmware *firmware);
void firmware_keep_panel_configured(struct firmware *firmware);

#endif
