/* What packets mean. docs/protocol.md is the specification. Every number here is on the wire, and
 * boards that people have flashed depend on it: add, but never renumber. */
#ifndef PROTO_MESSAGES_H
#define PROTO_MESSAGES_H

#include <stdint.h>

#define GREETING_BAUD UINT32_C(115200) /* where a board listens unless it was built otherwise */

enum {
    PROTOCOL_VERSION = 1,
    MIN_PAYLOAD_LIMIT = 250, /* every board takes payloads this long */
    MAX_PAYLOAD = 1024,      /* and no host sends longer ones */
};

/* A packet's first byte. A reply repeats its request's head and sequence, with HEAD_REPLY set. */
enum {
    HEAD_TYPE = 0x1F,
    HEAD_FRAME_END = 0x20,
    HEAD_EPOCH = 0x40, /* tells a packet that was sent again from its first copy */
    HEAD_REPLY = 0x80,
};

enum message_type {
    /* Control messages act whenever they arrive. */
    MESSAGE_HELLO = 1,
    MESSAGE_POLL = 2,
    MESSAGE_ECHO = 3,
    MESSAGE_BAUD = 4,
    MESSAGE_END = 5,
    MESSAGE_PANEL = 6, /* a panel_config to adopt, or nothing to ask for the present one */

    /* Stream messages act once each, in order of sequence. */
    MESSAGE_FIRST_OF_STREAM = 16,
    MESSAGE_SETUP = 16,
    MESSAGE_TILES = 17,
    MESSAGE_MOTION = 18,
    MESSAGE_PAGES = 19,

    /* For a board that announces FIELD_QUEUE; see proto/queue.h. */
    MESSAGE_QUEUE = 20,
    MESSAGE_CLOCK = 21,
    MESSAGE_FLUSH = 22,
};

/* A codec's bit in FIELD_CODECS. */
#define CODEC_BIT(type) (1U << ((unsigned)(type) - (unsigned)MESSAGE_FIRST_OF_STREAM))

/* Every reply's payload begins with these. */
enum {
    REPLY_AT_STATUS = 0,
    REPLY_AT_EXPECTED = 1, /* the sequence of the next stream message that the board will act on */
    REPLY_PREFIX_SIZE = 2,
};

enum reply_status {
    STATUS_DONE = 0,
    STATUS_OUT_OF_ORDER = 1,
    STATUS_NO_SESSION = 2,
    STATUS_UNKNOWN_TYPE = 3,
    STATUS_REFUSED = 4,
};

enum {
    HELLO_AT_VERSION = 0,
    HELLO_AT_NONCE = 1,
    HELLO_SIZE = 5,

    BAUD_AT_RATE = 0,
    BAUD_AT_TIMEOUT = 4, /* milliseconds without a valid packet before the board falls back */
    BAUD_SIZE = 6,

    END_AT_FLAGS = 0,
    END_SIZE = 1,
    END_PANEL_OFF = 0x01,

    SETUP_AT_FLAGS = 0,
    SETUP_AT_BRIGHTNESS = 1,
    SETUP_AT_IDLE_SECONDS = 2,
    SETUP_AT_CURVE = 4,
    SETUP_CURVE_POINTS = 32,
    SETUP_AT_KNOB_STEP = SETUP_AT_CURVE + SETUP_CURVE_POINTS,
    SETUP_AT_KNOB_MIN = SETUP_AT_KNOB_STEP + 2,
    SETUP_AT_KNOB_MAX = SETUP_AT_KNOB_MIN + 4,
    SETUP_SIZE = SETUP_AT_KNOB_MAX + 4,

    SETUP_TURNED = 0x01, /* by 180 degrees */
    SETUP_BGR = 0x02,
    SETUP_USE_CURVE = 0x04,
    SETUP_DOUBLED = 0x08,  /* `tiles` draws each pixel of a smaller picture as 2x2 */
    BRIGHTNESS_FULL = 100, /* anything above it asks for the panel maker's setting */
    BRIGHTNESS_DEFAULT = 255,
};

/* After its prefix, any reply but ECHO's is a list of fields: a tag, a length, and that many bytes.
 * Unknown tags, and bytes after the known part of a field, are passed over. */
enum field_tag {
    FIELD_NONCE = 1,      /* u32, as in the HELLO */
    FIELD_VERSION = 2,    /* u8 the board's, u8 the oldest host's that can drive it */
    FIELD_BOARD_NAME = 3, /* ASCII */
    FIELD_PANEL_NAME = 4, /* ASCII */
    FIELD_PANEL = 5,      /* u16 width, u16 height, u8 pixel_format, u8 PANEL_ flags */
    FIELD_CODECS = 6,     /* u16 of CODEC_BITs */
    FIELD_WINDOW = 7,     /* u32 wire bytes that may await a reply, u16 longest payload */
    FIELD_BAUD = 8,       /* u32 the greeting rate, u32 the present one, u16 least ns a byte */
    FIELD_RATES = 9,      /* u32 each, rising: the rates worth trying */
    FIELD_BUS = 10,       /* u32 nanoseconds a bus byte, u8 bus bytes to set an address window */
    FIELD_COSTS = 11,     /* u32 each: nanoseconds of CPU time for each `work`, in that order */
    FIELD_WALL = 12,      /* u16 height of each panel, u8 columns and u8 rows that they hang in */
    FIELD_KNOB = 13,      /* i32 count, u8 presses; in every reply once the knob has been used */
    FIELD_PANEL_CONFIG = 14, /* a panel_config; this and the next are in the reply to PANEL */
    FIELD_PANEL_TYPES =
        15, /* u16 with a bit for each panel_type that it can drive, u8 TYPES_ flags */
    FIELD_BUS_FAULT = 16, /* u8 a bus_fault; like FIELD_KNOB, in every reply while it lasts */
    FIELD_MOTION = 17,    /* u8 of motion_tools that a stream may turn on, u8 frame stores */
    FIELD_QUEUE = 18,     /* u32 bytes of entries, u32 bytes of decoded passes that it can hold */

    /* In replies to QUEUE, CLOCK and FLUSH: u32 its milliseconds, u32 bytes taken from the queue,
     * u16 frames shown, u16 milliseconds that the last was late, u16 milliseconds of work. */
    FIELD_PRESENTER = 19,
};

enum {
    FIELD_HEADER_SIZE = 2,
    FIELD_KNOB_SIZE = 5,
    PANEL_TURNS = 0x01,      /* it obeys SETUP_TURNED */
    PANEL_DOUBLES = 0x02,    /* it obeys SETUP_DOUBLED */
    TYPES_ARE_STORED = 0x01, /* the board remembers its panel without power */
    WALL_MAX_PANELS = 8,
};

/* Only I2C can tell. */
enum bus_fault {
    BUS_FAULT_NONE = 0,
    BUS_FAULT_NO_ACK = 1, /* nothing answers at the panel's address */
    BUS_FAULT_STUCK = 2,  /* SDA or SCL stays low */
};

enum pixel_format {
    PIXELS_RGB565 = 0,
    PIXELS_ONE_BIT = 1,
};

/* What a board spends its CPU time on. */
enum work {
    WORK_WIRE_BYTE,
    WORK_PACKET,
    WORK_BUS_BYTE, /* with the wait for the bus, on a board that has no queue for it */
    WORK_ADDRESS_WINDOW,
    WORK_TILE, /* one for each tile_mode */
    WORK_LAST_TILE = WORK_TILE + 6,
    WORK_PAGE_RUN,
    WORK_PAGE_BYTE,

    /* What proto/motion/decoder.c counts. */
    WORK_MOTION,
    WORK_MOTION_BYTE = WORK_MOTION,
    WORK_MOTION_MACROBLOCK,
    WORK_MOTION_MV,
    WORK_MOTION_INTERPOLATION,
    WORK_MOTION_BLOCK,
    WORK_MOTION_INTRA,
    WORK_MOTION_LEVEL,
    WORK_MOTION_IDCT,
    WORK_MOTION_RESIDUAL,
    WORK_MOTION_DEBLOCK,
    WORK_MOTION_RECT,
    WORK_EXACT, /* exact frames; only a board that has `motion` announces these */
    WORK_EXACT_STEP = WORK_EXACT,
    WORK_EXACT_COPY,
    WORK_EXACT_PREDICTED,
    WORK_EXACT_MATCHED,
    WORK_EXACT_PIXEL,
    WORK_KINDS,
    MOTION_WORK_KINDS = WORK_KINDS - WORK_MOTION
};

#endif
