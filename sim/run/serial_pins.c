#include "sim/run/serial_pins.h"

#include "sim/buses/serial_decoder.h"
#include "sim/buses/serial_sender.h"
#include "sim/mcu/devices.h"
#include "sim/run/serial_lines.h"

typedef struct {
    node_t *node;
    net_t *net;

    serial_sender_t sender;
    device_timer_t *send_timer;

    const char *name;
    serial_pin_reader_t reader;
    serial_decoder_t decoder;
    serial_lines_t lines;
    device_timer_t *read_timer;
    bool has_warned;
} serial_pin_t;

static serial_pin_t *serial_pin_of(node_t *node, int pin)
{
    net_t *net = mcu_net(node->mcu, pin);
    serial_pin_t *serial = rig_shared(node->rig, net, sizeof *serial);
    serial->node = node;
    serial->net = net;
    return serial;
}

static device_timer_t *add_timer(serial_pin_t *serial, device_ring_t ring)
{
    return mcu_add_timer(serial->node->mcu, serial->node->arena, ring, serial);
}

static void send_edge(void *context, int64_t time_ns)
{
    serial_pin_t *serial = context;
    device_timer_set(serial->send_timer,
                     serial_sender_step(&serial->sender, (serial_framing_t){0}, time_ns));
}

void serial_pin_add_sender(node_t *node, int pin)
{
    serial_pin_t *serial = serial_pin_of(node, pin);
    if (!serial->send_timer) {
        serial->send_timer = add_timer(serial, send_edge);
        net_attach(serial->net, &serial->sender.driver, "a \"send\" action");
        net_pull_up(&serial->sender.driver, rig_now_ns(node->rig));
    }
}

size_t serial_pin_send(node_t *node, int pin, const uint8_t *bytes, size_t count, uint32_t baud)
{
    serial_pin_t *serial = serial_pin_of(node, pin);
    size_t taken = serial_queue_put(&serial->sender.queue, bytes, count, baud);
    if (taken > 0 && !serial->sender.is_sending) {
        send_edge(serial, rig_now_ns(node->rig));
    }
    return taken;
}

static void read_until(void *context, int64_t time_ns)
{
    serial_pin_t *serial = context;
    rig_t *rig = serial->node->rig;
    if (!rig_reach(rig, time_ns)) {
        return;
    }
    int byte = serial_decoder_advance(&serial->decoder, time_ns);
    if (byte != SERIAL_NO_BYTE) {
        serial_lines_add(&serial->lines, rig_timeline(rig), (uint8_t)byte, rig_now_ns(rig));
    }
}

static void follow_net(void *context, int64_t time_ns)
{
    serial_pin_t *serial = context;
    read_until(serial, time_ns);
    if (net_strongest(serial->net)) {
        serial_decoder_set_level(&serial->decoder, net_is_high(serial->net), time_ns);
    } else {
        serial_decoder_float(&serial->decoder);
    }
    device_timer_set(serial->read_timer, serial_decoder_due_ns(&serial->decoder));
}

static void warn_of_framing(const serial_pin_t *serial)
{
    double baud = serial_decoder_suggested_baud(&serial->decoder);
    char cause[100] = "the line was held low, or its frames are not 8N1";
    if (!isnan(baud) && fabs(baud / serial->reader.baud - 1) > 0.02) {
        snprintf(cause, sizeof cause, "its edges suggest %.0f baud", baud);
    }
    node_warn(serial->node, serial->decoder.error_ns, "%s has framing errors at %u baud; %s",
              serial->name, serial->reader.baud, cause);
}

// The warning waits for the edges that tell the rate.
static int64_t tick(void *context, int64_t now_ns)
{
    serial_pin_t *serial = context;
    rig_t *rig = serial->node->rig;
    if (serial->decoder.error_ns != NEVER_NS && !serial->has_warned &&
        (serial->decoder.pulses_since_error >= SERIAL_KEPT_PULSES / 2 || rig_has_ended(rig))) {
        serial->has_warned = true;
        warn_of_framing(serial);
    }
    if (rig_has_ended(rig)) {
        serial_lines_finish(&serial->lines, rig_timeline(rig), now_ns);
    }
    return NEVER_NS;
}

serial_pin_reader_t serial_pin_reader(node_t *node, int pin)
{
    return serial_pin_of(node, pin)->reader;
}

serial_lines_t *serial_pin_lines(node_t *node, int pin)
{
    return &serial_pin_of(node, pin)->lines;
}

void serial_pin_read(node_t *node, int pin, const char *name, serial_pin_reader_t reader)
{
    serial_pin_t *serial = serial_pin_of(node, pin);
    serial->name = name;
    serial->reader = reader;
    serial->decoder = serial_decoder_of(reader.baud);
    serial->lines.signal = reader.lines;
    serial->read_timer = add_timer(serial, read_until);
    rig_watch_net(node->rig, serial->net, follow_net, serial);
    rig_add_ticker(node->rig, tick, serial);
}
