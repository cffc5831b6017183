// Says "ready", and then answers each line that it gets on D10, both on D11 and on its USART.
#include <SoftwareSerial.h>

volatile long baud = 9600;
SoftwareSerial link(10, 11);

void setup()
{
    Serial.begin(baud);
    link.begin(baud);
    link.print("ready\n");
}

void loop()
{
    if (link.available()) {
        String line = "got " + link.readStringUntil('\n') + "\n";
        delay(1);
        link.print(line);
        Serial.print(line);
    }
}
