#include "sim/parts/nonin/format.h"

#include "models/units.h"

#define START_BYTE 0x01
#define STATUS_MARK 0x80
#define FIRST_OF_PACKET 0x01
#define MISSING_RATE 511
#define MISSING_SPO2 127
#define REVISION 1 // arbitrary

static void put_rate(uint8_t *bytes, double rate_bpm)
{
    long rate = isnan(rate_bpm) ? MISSING_RATE : lround(clamp(rate_bpm, 18, 321));
    bytes[0] = (uint8_t)(rate >> 7);
    bytes[1] = (uint8_t)(rate & 0x7F);
}

static void put_spo2(uint8_t *byte, double spo2_pct)
{
    *byte = (uint8_t)(isnan(spo2_pct) ? MISSING_SPO2 : lround(clamp(spo2_pct, 0, 100)));
}

nonin_packet_t nonin_packet(const nonin_readings_t *standard, const nonin_readings_t *display)
{
    nonin_packet_t packet = {.bytes[3] = REVISION};
    put_rate(&packet.bytes[0], standard->rate_bpm);
    put_spo2(&packet.bytes[2], standard->spo2_pct);
    put_spo2(&packet.bytes[8], display->spo2_pct);
    put_spo2(&packet.bytes[9], standard->spo2_pct); // "fast": the same, as nothing limits slew here
    put_spo2(&packet.bytes[10], standard->beat_spo2_pct);
    put_rate(&packet.bytes[13], standard->extended_rate_bpm);
    put_spo2(&packet.bytes[15], standard->extended_spo2_pct);
    put_spo2(&packet.bytes[16], display->extended_spo2_pct);
    put_rate(&packet.bytes[19], display->rate_bpm);
    put_rate(&packet.bytes[21], display->extended_rate_bpm);
    return packet;
}

nonin_frame_t nonin_frame(const nonin_packet_t *packet, int index, uint8_t flags, uint8_t pleth)
{
    uint8_t status = (uint8_t)(STATUS_MARK | flags | (index == 0 ? FIRST_OF_PACKET : 0));
    uint8_t reading = packet->bytes[index];
    uint8_t sum = (uint8_t)(START_BYTE + status + pleth + reading);
    return (nonin_frame_t){{START_BYTE, status, pleth, reading, sum}};
}
