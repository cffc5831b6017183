#include "sim/buses/serial_sender.h"

#include "models/units.h"

int64_t serial_sender_step(serial_sender_t *sender, serial_framing_t fallback, int64_t now_ns)
{
    if (serial_sender_is_at_start_bit(sender)) {
        queued_byte_t next = serial_queue_take(&sender->queue);
        sender->frame = frame_encode(next.baud ? FORMAT_8N1 : fallback.format, next.byte);
        sender->bit_ns = next.baud ? (double)NS_PER_S / next.baud : fallback.bit_ns;
    } else if (sender->frame.length == 0) {
        sender->is_sending = false;
        net_pull_up(&sender->driver, now_ns);
        return NEVER_NS;
    }
    if (!sender->is_sending) {
        sender->is_sending = true;
        sender->edge_ns = (double)now_ns;
        net_drive_level(&sender->driver, true, now_ns); // a floating line needs an edge too
    }
    bool is_high = false;
    sender->edge_ns += sender->bit_ns * frame_take_run(&sender->frame, &is_high);
    net_drive_level(&sender->driver, is_high, now_ns);
    return (int64_t)sender->edge_ns;
}
