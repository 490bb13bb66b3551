/* What the Pico tells a PC of itself: a serial port, under the IDs of the SDK's own. */
#include <pico/unique_id.h>
#include <tusb.h>

enum {
    RASPBERRY_PI = 0x2E8A,
#ifdef PICO_RP2040
    SDK_SERIAL_PORT = 0x000A,
#else
    SDK_SERIAL_PORT = 0x0009,
#endif
    USB_2_0 = 0x0200,
    RELEASE = 0x0100,
    ENGLISH = 0x0409,
    MILLIAMPS = 500, /* the panel and its backlight draw on it too */

    INTERFACES = 2,
    NOTIFICATION_ENDPOINT = 0x81,
    NOTIFICATION_SIZE = 8,
    OUT_ENDPOINT = 0x02,
    IN_ENDPOINT = 0x82,
    CONFIGURATION_SIZE = TUD_CONFIG_DESC_LEN + TUD_CDC_DESC_LEN,

    MAX_TEXT = 2 * PICO_UNIQUE_BOARD_ID_SIZE_BYTES,
};

enum string {
    STRING_LANGUAGES,
    STRING_MAKER,
    STRING_PRODUCT,
    STRING_SERIAL_NUMBER,
    STRINGS
};

const uint8_t *tud_descriptor_device_cb(void)
{
    static const tusb_desc_device_t device = {
        .bLength = sizeof device,
        .bDescriptorType = TUSB_DESC_DEVICE,
        .bcdUSB = USB_2_0,
        .bDeviceClass = TUSB_CLASS_MISC,
        .bDeviceSubClass = MISC_SUBCLASS_COMMON,
        .bDeviceProtocol = MISC_PROTOCOL_IAD,
        .bMaxPacketSize0 = CFG_TUD_ENDPOINT0_SIZE,
        .idVendor = RASPBERRY_PI,
        .idProduct = SDK_SERIAL_PORT,
        .bcdDevice = RELEASE,
        .iManufacturer = STRING_MAKER,
        .iProduct = STRING_PRODUCT,
        .iSerialNumber = STRING_SERIAL_NUMBER,
        .bNumConfigurations = 1,
    };
    return (const uint8_t *)&device;
}

const uint8_t *tud_descriptor_configuration_cb(uint8_t index)
{
    static const uint8_t configuration[CONFIGURATION_SIZE] = {
        TUD_CONFIG_DESCRIPTOR(1, INTERFACES, 0, CONFIGURATION_SIZE, 0, MILLIAMPS),
        TUD_CDC_DESCRIPTOR(0, 0, NOTIFICATION_ENDPOINT, NOTIFICATION_SIZE, OUT_ENDPOINT,
                           IN_ENDPOINT, CFG_TUD_CDC_EP_BUFSIZE),
    };
    (void)index;
    return configuration;
}

/* Returns their count. */
static size_t put_characters(enum string string, uint16_t *characters)
{
    if (string == STRING_LANGUAGES) {
        characters[0] = ENGLISH;
        return 1;
    }
    char serial_number[MAX_TEXT + 1];
    pico_get_unique_board_id_string(serial_number, sizeof serial_number);
    const char *texts[STRINGS] = {NULL, "Raspberry Pi", "oledstream", serial_number};
    size_t count = 0;
    for (; texts[string][count] != '\0'; count++) {
        characters[count] = (uint8_t)texts[string][count];
    }
    return count;
}

const uint16_t *tud_descriptor_string_cb(uint8_t index, uint16_t langid)
{
    static uint16_t descriptor[1 + MAX_TEXT];

    (void)langid;
    if (index >= STRINGS) {
        return NULL;
    }
    size_t size = (1 + put_characters(index, descriptor + 1)) * sizeof *descriptor;
    descriptor[0] = tu_u16(TUSB_DESC_STRING, (uint8_t)size);
    return descriptor;
}
