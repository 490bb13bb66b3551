// Any panel, and nowhere to remember which.
#include <OledStream.h>

void setup()
{
    OledStreamWiring wiring;
    wiring.cs = 10;
    wiring.dc = 9;
    wiring.reset = 8;
    wiring.frameLight = A5;
    OledStream.allowAnyPanel();
    OledStream.begin(Serial, OLEDSTREAM_SSD1331, wiring);
}

void loop()
{
    OledStream.poll();
}
