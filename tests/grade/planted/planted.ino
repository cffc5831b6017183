// A plain heart-rate sketch, in which `fault` plants one mistake.
#include <avr/sleep.h>

enum {
  NONE, CONSTANT, METRONOME, DOUBLED_BEAT, FROZEN, LONG_REFRACTORY, SHORT_TIME, SHORT_PRODUCT,
  WRAPPING_COMPARISON, HIGH_THRESHOLD, SLOW_SAMPLING, SHORT_COUNT,
};
volatile uint8_t fault = NONE;

const uint32_t SAMPLE_MS = 10, REPORT_MS = 1000, NO_PULSE_MS = 3000;

uint32_t sampledMs, reportedMs, beatMs;
int16_t peak;
bool isInBeat;
long bpm;
uint8_t beatCount;

void setup() {
  Serial.begin(115200);
  pinMode(LED_BUILTIN, OUTPUT);
  sampledMs = reportedMs = beatMs = millis();
}

void countBeat(uint32_t nowMs) {
  uint32_t intervalMs = nowMs - beatMs;
  if (fault == WRAPPING_COMPARISON ? nowMs < beatMs + 10 : intervalMs < (fault == LONG_REFRACTORY ? 450 : 100)) {
    return;
  }
  bpm = intervalMs > NO_PULSE_MS ? 0 : 60000 / intervalMs;
  if (fault == SHORT_PRODUCT && bpm > 0) {
    bpm = (int16_t)(600L * 100) / (int16_t)intervalMs;
  }
  beatCount++;
  beatMs = fault == SHORT_TIME ? (uint16_t)nowMs : nowMs;
  digitalWrite(LED_BUILTIN, HIGH);
}

void takeSample(uint32_t nowMs) {
  int16_t height = 16 * (analogRead(A0) - 512);
  peak = max(peak - peak / 256, height);
  digitalWrite(LED_BUILTIN, LOW);
  int16_t threshold = fault == HIGH_THRESHOLD ? peak - peak / 4 : peak / 2;
  if (fault == METRONOME) {
    if (nowMs - beatMs >= 800) {
      countBeat(nowMs);
    }
  } else if (!isInBeat && height > max(threshold, 320)) {
    isInBeat = true;
    countBeat(nowMs);
  } else if (isInBeat && height < 0) {
    isInBeat = false;
    if (fault == DOUBLED_BEAT) {
      countBeat(nowMs);
    }
  }
}

void loop() {
  sleep_mode();
  uint32_t nowMs = millis();
  uint32_t sampleMs = fault == SLOW_SAMPLING ? 200 : SAMPLE_MS;
  if (nowMs - sampledMs >= sampleMs) {
    sampledMs += sampleMs;
    takeSample(sampledMs);
  }
  uint32_t reportMs = fault == SHORT_COUNT ? 3000 : REPORT_MS;
  if (nowMs - reportedMs >= reportMs) {
    reportedMs += reportMs;
    bpm = fault == SHORT_COUNT ? 20 * beatCount : bpm;
    beatCount = 0;
    bool isStale = nowMs - beatMs > NO_PULSE_MS && fault != FROZEN;
    Serial.print("BPM ");
    Serial.println(fault == CONSTANT ? 72 : isStale ? 0 : bpm);
  }
}
