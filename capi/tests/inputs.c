/* What radios really give: the stored frames in the folder INPUTS, each with its right result. */
#include "check.h"
/* `run` writes this, which names that folder. */
#include "emitted.h"
#include "link_512.h"

enum { FRAMES = 40, BITS = 512, BYTES = 64, PAYLOAD = 32, COPIES = 3 };

static PACFEC_MEMORY(code_memory, PACFEC_CODE_BYTES);
static PACFEC_MEMORY(memory, PACFEC_FANO_BYTES(BITS));
static const pacfec_code *code;
static pacfec_decoder *decoder;
static uint8_t messages[FRAMES][PAYLOAD];
static union { int8_t i8[COPIES * BITS]; uint8_t u8[COPIES * BITS]; } in;
static int8_t llrs[BITS];
static uint32_t options;

static FILE *open_input(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) printf("cannot open %s\n", path), exit(EXIT_FAILURE);
    return file;
}

static void read_messages(void) {
    FILE *file = open_input(INPUTS "/messages.txt");
    for (int frame = 0; frame < FRAMES; frame++) {
        char line[2 * PAYLOAD + 8];
        CHECK(fgets(line, sizeof line, file) != NULL);
        for (int i = 0; i < PAYLOAD; i++) {
            const char digits[] = {line[2 + 2 * i], line[3 + 2 * i], 0};
            messages[frame][i] = (uint8_t)strtoul(digits, NULL, 16);
        }
    }
    fclose(file);
}

static pacfec_received soft(pacfec_status gain) {
    OK(gain);
    return (pacfec_received){llrs, BITS, 0, 0};
}

static pacfec_received from_i8(void) { return soft(pacfec_auto_gain_i8(code, in.i8, BITS, options, llrs)); }
static pacfec_received from_u8(void) { return soft(pacfec_auto_gain_u8(code, in.u8, BITS, 255, options, llrs)); }
static pacfec_received from_3_bits(void) { return soft(pacfec_auto_gain_u8(code, in.u8, BITS, 7, 0, llrs)); }
static pacfec_received from_copies(void) { return soft(pacfec_combine_i8(code, in.i8, COPIES * BITS, 0, llrs)); }

static pacfec_received either_way_up(void) {
    pacfec_received frame = from_i8();
    frame.options = PACFEC_EITHER_POLARITY;
    return frame;
}

static pacfec_received from_bytes(void) {
    if (!(options & PACFEC_ERASURES)) return (pacfec_received){in.u8, BYTES, PACFEC_HARD_BITS | options, 0};
    memset(in.u8 + BYTES, 0, BYTES - 16);
    memset(in.u8 + 2 * BYTES - 16, 0xFF, 16);
    return (pacfec_received){in.u8, 2 * BYTES, PACFEC_HARD_BITS | options, 0};
}

/* How many frames of a file arrive. None may arrive wrong. */
static int arrivals(const char *path, size_t bytes, pacfec_received (*prepare)(void), uint32_t with) {
    FILE *file = open_input(path);
    int arrived = 0;
    options = with;
    for (int index = 0; index < FRAMES; index++) {
        uint8_t payload[PAYLOAD];
        CHECK(fread(in.u8, 1, bytes, file) == bytes);
        const pacfec_received frame = prepare();
        const pacfec_status status = pacfec_fano_receive(decoder, code, &frame, 8192, payload, PAYLOAD, NULL);
        CHECK(status > 0 || (status == PACFEC_OK && memcmp(payload, messages[index], PAYLOAD) == 0));
        arrived += status == PACFEC_OK;
    }
    fclose(file);
    return arrived;
}

static void stored_frames(void) {
#define CURED(name, bytes, prepare, cure) \
    CHECK(arrivals(INPUTS name, bytes, prepare, 0) < 10 && arrivals(INPUTS name, bytes, prepare, cure) == FRAMES)
    CURED("/offset.i8", BITS, from_i8, PACFEC_GAIN_AUTO_OFFSET);
    CURED("/on_off.u8", BITS, from_u8, PACFEC_GAIN_AUTO_OFFSET);
    CURED("/lsb_first.bin", BYTES, from_bytes, PACFEC_LSB_FIRST);
    CURED("/last_16_bytes_missing.bin", BYTES, from_bytes, PACFEC_ERASURES);
    CHECK(arrivals(INPUTS "/three_copies.i8", COPIES * BITS, from_copies, 0) == FRAMES);
    CHECK(arrivals(INPUTS "/either_polarity.i8", BITS, either_way_up, 0) == FRAMES);
    CHECK(arrivals(INPUTS "/three_bits.u8", BITS, from_3_bits, 0) == FRAMES);
}

static void lowest_bit_first(void) {
    uint8_t usual[BYTES], turned[BYTES];
    OK(pacfec_encode(code, messages[0], PAYLOAD, usual, BYTES));
    OK(pacfec_encode_lsb_first(code, messages[0], PAYLOAD, turned, BYTES));
    for (int i = 0; i < BYTES; i++) CHECK(turned[i] == reversed(usual[i]));
}

/* Two weak copies and a loud one of noise, in each type. */
static void copies_of_every_type(void) {
    static union { int16_t i16[COPIES * BITS]; uint16_t u16[COPIES * BITS]; float f32[COPIES * BITS]; } wide;
    uint8_t air[BYTES], payload[PAYLOAD];
    int8_t values[COPIES * BITS];
    OK(pacfec_encode(code, messages[0], PAYLOAD, air, BYTES));
    for (size_t i = 0; i < COUNT(values); i++) {
        values[i] = (int8_t)(i / BITS == 1 ? noise(36) : 10 * sign_at(air, i % BITS) + noise(9));
    }
#define COMBINES(array, value, call) \
    for (size_t i = 0; i < COUNT(values); i++) array[i] = (value); \
    memset(llrs, 0, BITS); \
    OK(call); \
    OK(pacfec_fano_decode(decoder, code, llrs, BITS, 8192, payload, PAYLOAD, NULL)); \
    CHECK(memcmp(payload, messages[0], PAYLOAD) == 0)
    const size_t all = COUNT(values);
    COMBINES(in.i8, -values[i], pacfec_combine_i8(code, in.i8, all, PACFEC_GAIN_INVERTED, llrs));
    COMBINES(in.u8, 127 - values[i], pacfec_combine_u8(code, in.u8, all, 254, 0, llrs));
    COMBINES(wide.i16, 9000 + 99 * values[i], pacfec_combine_i16(code, wide.i16, all, PACFEC_GAIN_AUTO_OFFSET, llrs));
    COMBINES(wide.u16, 2000 - 8 * values[i], pacfec_combine_u16(code, wide.u16, all, 4000, 0, llrs));
    COMBINES(wide.f32, values[i] / 64.0f, pacfec_combine_f32(code, wide.f32, all, 0, llrs));
    CHECK(pacfec_combine_i8(code, values, all - 1, 0, llrs) == PACFEC_WRONG_LENGTH);
    CHECK(pacfec_combine_i8(code, values, 0, 0, llrs) == PACFEC_WRONG_LENGTH);
    CHECK(pacfec_auto_gain_i8(code, values, all, 0, llrs) == PACFEC_WRONG_LENGTH);
    CHECK(pacfec_combine_i8(code, values, all, 0, values + 2 * BITS) == PACFEC_OVERLAP);
}

static void wrong_options(void) {
    uint8_t payload[PAYLOAD];
#define GIVES(bytes, options, status) \
    CHECK(pacfec_fano_receive(decoder, code, &(pacfec_received){in.u8, bytes, options, 0}, 8192, payload, \
                              PAYLOAD, NULL) == status)
    GIVES(BITS, PACFEC_LSB_FIRST, PACFEC_BAD_OPTION);
    GIVES(BITS, PACFEC_ERASURES, PACFEC_BAD_OPTION);
    GIVES(BYTES, PACFEC_HARD_BITS | PACFEC_ERASURES, PACFEC_WRONG_LENGTH);
    GIVES(2 * BYTES + 1, PACFEC_HARD_BITS | PACFEC_ERASURES, PACFEC_WRONG_LENGTH);
    memset(in.u8, 0xFF, 2 * BYTES);
    GIVES(2 * BYTES, PACFEC_HARD_BITS | PACFEC_ERASURES, PACFEC_SILENT);
}

int main(void) {
    OK(pacfec_code_init(code_memory, sizeof code_memory, &PAC_LINK_512_256_CRC16_TABLE, &code));
    OK(pacfec_decoder_init(memory, sizeof memory, &decoder));
    read_messages();
    stored_frames();
    lowest_bit_first();
    copies_of_every_type();
    wrong_options();
    puts("all checks passed");
    return EXIT_SUCCESS;
}
