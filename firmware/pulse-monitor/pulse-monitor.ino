// A heart-rate monitor for an Uno with an analog finger sensor on A0. The LED flashes at each beat.
// Each second it prints "BPM 72", or "BPM --" and the reason why it does not know.
//
// A beat is a peak of the signal's slope. The sketch learns the wake that this person's beats leave
// in the slope, second wave included. What that wake does not explain is noise, which decides how
// small a beat may be, and whether there is a pulse at all. docs/pulse-monitor.md has more.
#include <Arduino.h>
#include <avr/sleep.h>

// Times are counted in frames, of about 20 ms.
const unsigned long SAMPLE_US = 2048; // two ticks of the timer behind micros()
const int SAMPLES_PER_FRAME = 10;
const int FRAMES_PER_MIN = 60e6 / (SAMPLE_US * SAMPLES_PER_FRAME) + 0.5;
const int RISE_FRAMES = 4;        // an upstroke
const int AHEAD_FRAMES = 9;       // a peak is judged once this much of what follows is known
const int DOUBT_FRAMES = 5;       // and a doubtful one this much later
const int SHORTEST_INTERVAL = 11; // 266 a minute
const int LONGEST_INTERVAL = 150; // 20 a minute
const int WAKE_FRAMES = 64, REBOUND_FRAMES = 24, FLASH_FRAMES = 4;
const int TRUST_FRAMES = 6L * FRAMES_PER_MIN / 60; // a clean pulse vouches for beats this long
const int MIN_RATE_FRAMES = 3L * FRAMES_PER_MIN / 60;
const int MAX_RATE_FRAMES = 6L * FRAMES_PER_MIN / 60;
const int HISTORY = 32; // divides 256, so that a byte can count round it

// A misfit is the share of the slope's power that the wake does not explain.
const float RATE_MISFIT = 0.23;   // the most at which a rate is given
const float CLEAN_MISFIT = 0.3;   // the most at which a pulse of any height is believed
const float SPOILT_MISFIT = 0.55; // an interval with more does not count
const float MIN_SIZE_COUNTS = 1.2;

float rises[HISTORY]; // of each frame, in counts
byte newestRise;
float wake[WAKE_FRAMES]; // the slope at each age of a beat, over that beat's height
int age;                 // of the last beat
int beatsLearnt;         // it stops at 10, so that the wake follows the latest

float lastHeight = 50, usualHeight = 50, cleanHeight = 100; // peaks of the slope
float level, peakFoot, lastFoot; // the signal an upstroke ago: now, at a peak, at the last beat
float usualInterval = 40;
float slowNoise, fastNoise;         // over the usual height
float unexplainedPower, totalPower; // since the last beat
float usualMisfit = SPOILT_MISFIT;
float doubtfulHeight; // of a peak that is waiting, or 0
int doubtFrames;
int trustLeft = TRUST_FRAMES, flashLeft;

byte intervals[HISTORY];
byte newestInterval, goodIntervals;
int reportedBpm;
float reportedHeight;

void follow(float &mean, float value, float share) {
  mean += share * (value - mean);
}

// Frame 0 is the one being judged, and later ones are positive.
float rise(int frame) {
  return rises[byte(newestRise - AHEAD_FRAMES + frame) % HISTORY];
}

float slope(int frame) {
  float sum = 0;
  for (int i = 0; i < RISE_FRAMES; i++) sum += rise(frame - i);
  return sum;
}

// It stays an upstroke behind, so that the start of the next beat is not learnt.
void learnWake() {
  int at = age - RISE_FRAMES;
  if (at < 0) return;
  float seen = slope(-RISE_FRAMES) / lastHeight;
  seen = constrain(seen, -1.5, 1.5); // or one jolt would spoil the wake for long
  float error = seen;
  if (at < WAKE_FRAMES && beatsLearnt > 0) {
    error -= wake[at];
    follow(wake[at], seen, 1.0 / beatsLearnt);
  }
  unexplainedPower += error * error;
  totalPower += seen * seen;
  float noise = fabs(error) * lastHeight / usualHeight;
  follow(slowNoise, min(noise, 0.3), 0.015);
  follow(fastNoise, min(noise, 1), 0.15);
}

// How much a peak of the slope is like a beat: 0 if a higher one is on its way.
float sizeOfPeak(float height) {
  float before = height, after = height;
  for (int i = 1; i <= AHEAD_FRAMES; i++) {
    float later = slope(i);
    if (later > height) return 0;
    after = min(after, later);
    before = min(before, slope(-i));
  }
  float size = height;
  float undershoot = lastFoot - level - 0.25 * lastHeight; // the way back from one is no beat
  if (undershoot > 0 && age < min(0.7 * usualInterval, REBOUND_FRAMES)) size -= 1.3 * undershoot;
  if (age < WAKE_FRAMES) size -= constrain(wake[age], 0, 0.45) * lastHeight;
  if (-after < size) follow(size, -after, 0.45); // a pulse falls again, and a drift does not
  return size - 0.09 * before;                   // an early one starts on the fall of the last
}

// Mostly a share of the usual height, which is small while the signal is quiet.
float sizeNeeded(float height) {
  float phase = age / usualInterval;
  float share = 0.05 + 0.8 * (slowNoise + fastNoise) + 0.2 * max(0.7 - phase, 0);

  float jump = 0; // a knock rises within a frame or two, and blood cannot
  for (int i = 0; i < RISE_FRAMES; i++) jump = max(jump, rise(-i) / height);
  share += 2.8 * max(jump - 0.42, 0);

  bool isDue = phase > 0.5 && fabs(phase - round(phase)) < 0.15;
  if (isDue) share *= 0.7;

  // Systole lasts as the root of the interval. Until it is over, a peak may be the second wave.
  float systoleLeft = constrain(3.6 - 1.2 * age / sqrt(usualInterval), 0, 1);
  return max(share * usualHeight + 0.38 * systoleLeft * lastHeight, MIN_SIZE_COUNTS);
}

// Judges the interval that a beat ends, and so whether to show that beat.
void judgeInterval(float height) {
  float misfit = age < LONGEST_INTERVAL ? min(unexplainedPower / totalPower, 1) : 1;
  if (beatsLearnt > 1) follow(usualMisfit, misfit, min(0.01 * age, 0.5));
  unexplainedPower = totalPower = 0;

  bool isClean = usualMisfit < CLEAN_MISFIT;
  bool isFamiliar = height > 0.45 * cleanHeight;
  if (isClean) follow(cleanHeight, usualHeight, 0.2);
  if (misfit < SPOILT_MISFIT && (isClean || isFamiliar)) trustLeft = TRUST_FRAMES;
  if (trustLeft > 0) flashLeft = FLASH_FRAMES;

  intervals[++newestInterval % HISTORY] = age;
  goodIntervals = misfit < SPOILT_MISFIT ? min(goodIntervals + 1, HISTORY) : 0;
}

void onBeat(float height) {
  judgeInterval(height);
  if (age < LONGEST_INTERVAL) follow(usualInterval, min(age, 1.5 * usualInterval), 0.12);
  follow(usualHeight, min(height, 2.5 * usualHeight), 0.15);
  lastHeight = height;
  lastFoot = peakFoot;
  if (beatsLearnt < 10) beatsLearnt++;
  age = 0;
}

void lookForBeat() {
  if (age < LONGEST_INTERVAL) age++;
  learnWake();

  // When a beat is overdue, the pulse may have shrunk.
  bool isOverdue = age > 1.7 * usualInterval || age == LONGEST_INTERVAL;
  if (isOverdue && usualHeight > 0.15 * cleanHeight) usualHeight *= 0.97;

  float height = slope(0);
  if (age < SHORTEST_INTERVAL || height <= max(slope(-1), MIN_SIZE_COUNTS)) return;
  if (sizeOfPeak(height) < sizeNeeded(height)) return;
  peakFoot = level;
  bool isDoubtful = height < 0.75 * usualHeight && age + AHEAD_FRAMES < 1.15 * usualInterval;
  if (isDoubtful) doubtfulHeight = height;
  else onBeat(height);
}

// A small early peak waits a little longer. A true one is followed by a pause, and not by a beat.
void settleDoubt() {
  doubtFrames++;
  if (slope(AHEAD_FRAMES) < 1.2 * doubtfulHeight) {
    if (doubtFrames < DOUBT_FRAMES) return;
    onBeat(doubtfulHeight);
  }
  age = min(age + doubtFrames, LONGEST_INTERVAL);
  doubtfulHeight = doubtFrames = 0;
}

void onFrame(float riseCounts) {
  rises[++newestRise % HISTORY] = riseCounts;
  level += rise(-RISE_FRAMES);
  if (trustLeft > 0) trustLeft--;
  if (flashLeft > 0) flashLeft--;
  if (doubtfulHeight > 0) settleDoubt();
  else lookForBeat();
  digitalWrite(LED_BUILTIN, flashLeft > 0);
}

// The mean of the latest good intervals, or 0 if they are too few.
int rateBpm() {
  int count = 0, frames = 0;
  while (count < goodIntervals && frames < MAX_RATE_FRAMES) {
    frames += intervals[byte(newestInterval - count++) % HISTORY];
  }
  return frames < MIN_RATE_FRAMES ? 0 : (long(FRAMES_PER_MIN) * count + frames / 2) / frames;
}

void report() {
  // Taps and steps can pass for a pulse, but no pulse doubles its height as it changes its rate.
  int bpm = rateBpm();
  bool hasJumped = usualHeight > 2 * reportedHeight && abs(bpm - reportedBpm) > reportedBpm / 5;
  if (hasJumped) reportedHeight *= 1.005; // in case it did

  Serial.print(F("BPM "));
  if (age == LONGEST_INTERVAL || trustLeft == 0) {
    Serial.println(F("-- no pulse"));
    if (age == LONGEST_INTERVAL) reportedBpm = 0; // the next finger may be another's
  } else if (usualMisfit > RATE_MISFIT || (hasJumped && reportedBpm > 0)) {
    Serial.println(F("-- unsteady signal"));
  } else if (bpm == 0) {
    Serial.println(F("-- counting"));
  } else {
    Serial.println(bpm);
    follow(reportedHeight, usualHeight, reportedBpm > 0 ? 0.1 : 1);
    reportedBpm = bpm;
  }
}

// The timer wakes the chip each millisecond. Only a change is looked for, so micros() may wrap.
int nextSample() {
  static unsigned long lastSlot;
  while (micros() / SAMPLE_US == lastSlot) sleep_mode();
  lastSlot = micros() / SAMPLE_US;
  return analogRead(A0);
}

// Two low-pass stages and the frame's mean take out mains hum and the flicker of lamps.
float nextRise() {
  const int SCALE = 32; // keeps fractions of a count in an int
  static int once, twice;
  static long sum;
  long lastSum = sum;
  sum = 0;
  for (int i = 0; i < SAMPLES_PER_FRAME; i++) {
    once += (nextSample() * SCALE - once) / 4;
    twice += (once - twice) / 4;
    sum += twice;
  }
  return (sum - lastSum) / float(SCALE * SAMPLES_PER_FRAME);
}

void setup() {
  Serial.begin(115200);
  pinMode(LED_BUILTIN, OUTPUT);
  set_sleep_mode(SLEEP_MODE_IDLE);
  for (int i = 0; i < 5; i++) nextRise(); // lets the filters settle
}

void loop() {
  static unsigned long lastReportMs;
  onFrame(nextRise());
  if (millis() - lastReportMs >= 1000) { // a difference stays right when millis() wraps
    lastReportMs = millis();
    report();
  }
}
