// Shows what `oledstream CLIP PORT` sends. The panel's clock and data go to the board's SPI pins.
#include <OledStream.h>
#include <OledStreamPins.h>

void setup()
{
    OledStreamWiring wiring; // OledStreamPins.h has these for each board; or give your own numbers
    wiring.cs = OLEDSTREAM_PINS.cs;
    wiring.dc = OLEDSTREAM_PINS.dc;
    wiring.reset = OLEDSTREAM_PINS.reset;
    wiring.controlA = OLEDSTREAM_PINS.controlA; // a Pmod's pins 9 and 10; other modules have none
    wiring.controlB = OLEDSTREAM_PINS.controlB;
    wiring.frameLight = OLEDSTREAM_PINS.frameLight; // optional

    OledStream.begin(Serial, OLEDSTREAM_SSD1331, wiring);
}

void loop()
{
    OledStream.poll();
}
