// Drives whichever panel `oledstream --panel NAME` says is attached, and remembers it.
#include <OledStream.h>
#include <OledStreamEeprom.h> // on a board with no EEPROM, leave out this and `eeprom`
#include <OledStreamPins.h>
#include <OledStreamWire.h>

OledStreamEeprom eeprom;
OledStreamWire i2c;

void setup()
{
    OledStreamWiring wiring; // OledStreamPins.h has these for each board; or give your own numbers
    wiring.cs = OLEDSTREAM_PINS.cs;
    wiring.dc = OLEDSTREAM_PINS.dc;
    wiring.reset = OLEDSTREAM_PINS.reset;
    wiring.i2c = &i2c;
    wiring.frameLight = OLEDSTREAM_PINS.frameLight; // optional

    OledStream.allowAnyPanel(&eeprom);
    OledStream.begin(Serial, OLEDSTREAM_SSD1331, wiring); // until it is told another
}

void loop()
{
    OledStream.poll();
}
