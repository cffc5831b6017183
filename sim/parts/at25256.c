// Atmel's AT25256, an EEPROM of 32 KiB on the SPI. HOLD is tied high.
#include <string.h>

#include "models/random.h"
#include "sim/parts/spi_limits.h"

#define SIZE 32768U
#define PAGE_SIZE 64U
#define HEADER_BYTES 3 // the instruction and an address
#define ERASED 0xFF

enum {
    IGNORED, // until select rises
    WRSR,
    WRITE,
    READ,
    WRDI,
    RDSR,
    WREN,
};
#define DONT_CARE 0x08U

#define WPEN 0x80U
#define BLOCKS 0x0CU
#define WEN 0x02U
#define BUSY_STATUS 0xFF

#define STANDBY_MA 0.005
#define SELECTED_MA 2
#define WRITING_MA 3

typedef struct {
    int select, wp;
    double write_s, max_clock_hz;
    spi_pins_t bus;
} settings_t;

typedef struct {
    uint8_t cells[SIZE];
    uint8_t protection; // the lasting bits of the status
    bool is_write_enabled;

    // The transfer under way.
    bool is_selected, is_within_byte;
    unsigned instruction;
    uint64_t byte_count;
    unsigned address;
    uint8_t page[PAGE_SIZE];
    uint64_t loaded; // a bit for each byte of the page

    // The write cycle under way. Nothing can read its cells, so they have changed already.
    bool is_busy;
    unsigned written_page;
    uint64_t written; // none if it is of the status
    double bytes_written;
} memory_chip_t;

static const field_t fields[] = {
    {FIELD(settings_t, select, PIN), .required = true, .help = "chip select, active low"},
    {FIELD(settings_t, wp, PIN),
     .help = "while this is low, WPEN locks the status; by default, tied high"},
    {FIELD(settings_t, write_s, NUMBER), .unit = "s", .min = 1e-6, .max = 1, .fallback = 5e-3,
     .help = "how long a write cycle takes"},
    {FIELD(settings_t, max_clock_hz, NUMBER), .unit = "Hz", .min = 1e3, .max = 1e8, .fallback = 3e6,
     .help = "a faster clock gives a warning; the AT25256B takes 20 MHz"},
    SPI_PIN_FIELDS(settings_t),
    {0},
};

enum {
    OUTPUT_BUSY,
    OUTPUT_BYTES_WRITTEN,
    OUTPUT_REFUSED,
    OUTPUT_TORN,
};

static const signal_t outputs[] = {
    {"busy", "", "on during each write cycle", .kind = SIGNAL_SWITCH},
    {"bytes_written", "", "how many bytes it has finished writing", .kind = SIGNAL_VARIABLE},
    {"refused", "", "each instruction that it ignores", .kind = SIGNAL_EVENT},
    {"torn", "", "each write cycle that a power cut ends", .kind = SIGNAL_EVENT},
    {0},
};

static void draw(const part_t *part, int64_t time_ns)
{
    const memory_chip_t *chip = part_state(part);
    double idle_ma = chip->is_selected ? SELECTED_MA : STANDBY_MA;
    part_draw(part, time_ns, chip->is_busy ? WRITING_MA : idle_ma);
}

static void refuse(part_t *part, const char *reason, int64_t time_ns)
{
    static const char *const names[] = {"an instruction", "WRSR", "WRITE", "READ",
                                        "WRDI",           "RDSR", "WREN"};
    memory_chip_t *chip = part_state(part);
    part_warn(part, reason, time_ns, "%s is ignored: %s", names[chip->instruction], reason);
    chip->instruction = IGNORED;
    part_publish(part, OUTPUT_REFUSED, time_ns, 1);
}

static bool is_protected(const memory_chip_t *chip)
{
    static const unsigned first_protected[] = {SIZE, SIZE / 4 * 3, SIZE / 2, 0};
    return chip->address >= first_protected[(chip->protection & BLOCKS) >> 2];
}

static void begin_cycle(part_t *part, int64_t time_ns)
{
    const settings_t *settings = part_settings(part);
    memory_chip_t *chip = part_state(part);
    chip->is_busy = true;
    chip->written = chip->loaded;
    chip->written_page = chip->address - chip->address % PAGE_SIZE;
    for (unsigned i = 0; i < PAGE_SIZE; i++) {
        if (chip->written >> i & 1) {
            chip->cells[chip->written_page + i] = chip->page[i];
        }
    }
    part_set_alarm(part, time_ns + ns_from_s(settings->write_s));
    part_publish(part, OUTPUT_BUSY, time_ns, 1);
}

static void end_cycle(const part_t *part, int64_t time_ns)
{
    memory_chip_t *chip = part_state(part);
    chip->is_busy = chip->is_write_enabled = false;
    part_publish(part, OUTPUT_BUSY, time_ns, 0);
    draw(part, time_ns);
}

static void finish_cycle(part_t *part, int64_t time_ns)
{
    memory_chip_t *chip = part_state(part);
    chip->bytes_written += __builtin_popcountll(chip->written);
    part_publish(part, OUTPUT_BYTES_WRITTEN, time_ns, chip->bytes_written);
    end_cycle(part, time_ns);
}

static void tear_cycle(part_t *part, int64_t time_ns)
{
    memory_chip_t *chip = part_state(part);
    uint64_t index = (uint64_t)time_ns * PAGE_SIZE;
    for (unsigned i = 0; i < PAGE_SIZE; i++) {
        if (chip->written >> i & 1) {
            chip->cells[chip->written_page + i] = random_byte(part_seed(part), index + i);
        }
    }
    if (!chip->written) {
        chip->protection = random_byte(part_seed(part), index) & (WPEN | BLOCKS);
    }
    part_set_alarm(part, NEVER_NS);
    part_publish(part, OUTPUT_TORN, time_ns, 1);
    end_cycle(part, time_ns);
}

static bool has_right_length(const memory_chip_t *chip)
{
    if (chip->is_within_byte) {
        return false;
    }
    return chip->instruction == WRITE ? chip->byte_count > HEADER_BYTES
                                      : chip->byte_count == (chip->instruction == WRSR ? 2 : 1);
}

// All but the two that read act as select rises.
static void execute(part_t *part, int64_t time_ns)
{
    const settings_t *settings = part_settings(part);
    memory_chip_t *chip = part_state(part);
    unsigned instruction = chip->instruction;
    if (instruction == IGNORED || instruction == READ || instruction == RDSR) {
        return;
    }
    bool is_locked = (chip->protection & WPEN) && settings->wp != PART_NO_PIN &&
                     !part_pin_is_high(part, settings->wp);
    if (!has_right_length(chip)) {
        refuse(part, "select must rise right after its last whole byte", time_ns);
    } else if (instruction == WREN || instruction == WRDI) {
        chip->is_write_enabled = instruction == WREN;
    } else if (!chip->is_write_enabled) {
        refuse(part, "each write needs a WREN before it", time_ns);
    } else if (instruction == WRITE ? is_protected(chip) : is_locked) {
        refuse(part, "the status register protects what it writes", time_ns);
    } else {
        chip->protection = instruction == WRSR ? chip->page[0] & (WPEN | BLOCKS) : chip->protection;
        begin_cycle(part, time_ns);
    }
}

static void follow_select(void *context, bool selected, int64_t time_ns)
{
    part_t *part = context;
    memory_chip_t *chip = part_state(part);
    execute(part, time_ns);
    chip->is_selected = selected;
    chip->is_within_byte = false;
    chip->instruction = IGNORED;
    chip->byte_count = chip->loaded = 0;
    draw(part, time_ns);
}

static int peek(void *context, int64_t time_ns)
{
    (void)time_ns;
    const memory_chip_t *chip = part_state(context);
    if (chip->instruction == RDSR) {
        return chip->is_busy ? BUSY_STATUS
                             : (int)(chip->protection | (chip->is_write_enabled ? WEN : 0));
    }
    bool is_data = chip->instruction == READ && chip->byte_count >= HEADER_BYTES;
    return is_data ? chip->cells[chip->address] : SPI_NO_BYTE;
}

static int answer(void *context, int64_t time_ns)
{
    memory_chip_t *chip = part_state(context);
    chip->is_within_byte = true;
    return peek(context, time_ns);
}

static void take_instruction(part_t *part, uint8_t byte, int64_t time_ns)
{
    memory_chip_t *chip = part_state(part);
    unsigned code = byte & ~DONT_CARE;
    chip->instruction = code <= WREN ? code : IGNORED;
    if (chip->instruction == IGNORED) {
        refuse(part, "its first byte must be from 0x01 to 0x06", time_ns);
    } else if (chip->is_busy && chip->instruction != RDSR) {
        refuse(part, "a write cycle is under way; wait until RDSR gives bit 0 clear", time_ns);
    }
}

static void load_page(part_t *part, uint8_t byte, int64_t time_ns)
{
    memory_chip_t *chip = part_state(part);
    unsigned offset = chip->address % PAGE_SIZE;
    if (offset == 0 && chip->loaded) {
        part_warn(part, "wrap", time_ns,
                  "a WRITE runs past the end of its page, and wraps to 0x%04x", chip->address);
    }
    chip->page[offset] = byte;
    chip->loaded |= UINT64_C(1) << offset;
    chip->address = chip->address - offset + (offset + 1) % PAGE_SIZE;
}

static void take_byte(void *context, const spi_byte_t *byte, int64_t time_ns)
{
    part_t *part = context;
    const settings_t *settings = part_settings(part);
    memory_chip_t *chip = part_state(part);
    spi_check_limits(part, byte, (spi_limits_t){{0, 3}, settings->max_clock_hz}, time_ns);
    chip->is_within_byte = false;
    uint64_t index = chip->byte_count++;
    if (index == 0) {
        take_instruction(part, byte->value, time_ns);
    } else if (chip->instruction == WRSR) {
        chip->page[0] = byte->value;
    } else if (index < HEADER_BYTES) {
        chip->address = (chip->address << 8 | byte->value) % SIZE;
    } else if (chip->instruction == READ) {
        chip->address = (chip->address + 1) % SIZE;
    } else if (chip->instruction == WRITE) {
        load_page(part, byte->value, time_ns);
    }
}

static void follow_supply(part_t *part, bool is_powered, int64_t time_ns)
{
    (void)is_powered;
    memory_chip_t *chip = part_state(part);
    if (chip->is_busy) {
        tear_cycle(part, time_ns);
    }
    chip->instruction = IGNORED;
    chip->is_write_enabled = false;
}

static void start(part_t *part, int64_t now_ns)
{
    part_publish(part, OUTPUT_BYTES_WRITTEN, now_ns, 0);
}

static bool attach(part_t *part, problem_t *problem)
{
    const settings_t *settings = part_settings(part);
    memory_chip_t *chip = part_state(part);
    spi_device_t device = {
        part,         settings->select,      follow_select,
        answer,       .received = take_byte, .modes = {0, 3},
        .peek = peek,
    };
    memset(chip->cells, ERASED, SIZE);
    part_offer_memory(part, chip->cells, SIZE);
    draw(part, 0);
    return part_join_spi(part, settings->bus, &device, problem);
}

const part_type_t at25256_part = {
    .name = "at25256",
    .help = "Atmel's AT25256, an EEPROM of 32 KiB on the SPI",
    .fields = fields,
    .outputs = outputs,
    .settings_size = sizeof(settings_t),
    .state_size = sizeof(memory_chip_t),
    .attach = attach,
    .start = start,
    .alarm = finish_cycle,
    .power = follow_supply,
};
