// Prints the heart rate from a finger sensor on A0, and lights D13 when it is too high or absent.
// A button from D2 to ground silences that alarm, and "limit 100" on the serial port sets the limit.
const int BUTTON = 2;
const unsigned long NO_PULSE_MS = 3000;

volatile int limitBpm = 130;
volatile int rateBpm = 0;

float baseline = 512;
float peak = 0;
bool inBeat = false;
bool isSilenced = false;
unsigned long lastBeatMs = 0;

void setup() {
  Serial.begin(115200);
  pinMode(BUTTON, INPUT_PULLUP);
  pinMode(LED_BUILTIN, OUTPUT);
}

void findBeat() {
  float height = analogRead(A0) - baseline;
  baseline += height / 500;
  peak = max(peak * 0.9995, height);
  if (!inBeat && height > max(0.6 * peak, 20)) {
    inBeat = true;
    if (lastBeatMs > 0) {
      rateBpm = 60000 / (millis() - lastBeatMs);
      Serial.print("BPM ");
      Serial.println(rateBpm);
    }
    lastBeatMs = millis();
  } else if (height < 0) {
    inBeat = false;
  }
}

void readCommand() {
  String line = Serial.readStringUntil('\n');
  if (line.startsWith("limit ")) {
    limitBpm = line.substring(6).toInt();
    Serial.println("ok");
  }
}

void loop() {
  findBeat();
  if (Serial.available()) {
    readCommand();
  }
  bool isWrong = rateBpm > limitBpm || millis() - lastBeatMs > NO_PULSE_MS;
  isSilenced = isWrong && (isSilenced || digitalRead(BUTTON) == LOW);
  digitalWrite(LED_BUILTIN, isWrong && !isSilenced);
  delay(2);
}
