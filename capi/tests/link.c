/* The packet layer. On a Cortex-M each call is held to its bound. */
#include "instructions.h"

enum { LONGEST = 40, PACKETS = 6, GAP = 104, CHUNK = 64 };

static PACFEC_MEMORY(memory, PACFEC_RECEIVER_BYTES(PACFEC_MAX_PAYLOAD));
static pacfec_receiver *receiver;
static pacfec_packet packet;
static const size_t LENGTHS[PACKETS] = {1, LONGEST, 7, LONGEST + 1, 32, 16};
static uint8_t payloads[PACKETS][LONGEST + 1], stream[PACKETS * (GAP / 8 + PACFEC_AIR_BYTES(LONGEST + 1))];
static size_t starts[PACKETS + 1], heard;
static pacfec_link link;

/* Packets with noise before each, of which one is too long and every other is inverted. */
static void make_stream(const pacfec_rate *rate, uint32_t options) {
    const pacfec_link sender = {rate, PACFEC_MAX_PAYLOAD, options, 0};
    size_t end = 0, bytes;
    uint64_t bound;
    OK(pacfec_link_worst_case(&sender, PACFEC_INPUT_BITS, PRICED_CORE, PACFEC_LINK_SEND, 0, &bound));
    for (size_t i = 0; i < PACKETS; i++) {
        for (size_t at = 0; at < LENGTHS[i]; at++) payloads[i][at] = (uint8_t)random_bits(8);
        for (size_t at = 0; at < GAP / 8; at++) stream[end++] = (uint8_t)random_bits(8);
        starts[i] = 8 * end;
        WITHIN(bound, OK(pacfec_link_send(&sender, payloads[i], LENGTHS[i], stream + end, sizeof stream - end, &bytes)));
        stream[end + bytes - 3] ^= 0x10;
        for (; bytes; bytes--) stream[end++] ^= i % 2 ? 0xFF : 0;
    }
    starts[PACKETS] = 8 * end;
    link = sender, link.max_payload = LONGEST;
}

static void listen(uint32_t input) {
    const size_t bytes = input == PACFEC_INPUT_BITS ? PACFEC_BIT_RECEIVER_BYTES(LONGEST) : PACFEC_RECEIVER_BYTES(LONGEST);
    memset(memory, 0xEE, bytes);
    OK(pacfec_link_init(memory, bytes, &link, input, &receiver));
    heard = 0;
}

static void expect_next(void) {
    pacfec_layout layout;
    heard += LENGTHS[heard] > LONGEST;
    CHECK(heard < PACKETS && packet.payload_bytes == LENGTHS[heard]);
    CHECK(memcmp(packet.payload, payloads[heard], LENGTHS[heard]) == 0);
    OK(pacfec_link_layout(&link, LENGTHS[heard], &layout));
    CHECK(packet.position == starts[heard] && packet.air_bits == 8 * layout.air_bytes);
    CHECK(packet.inverted == heard % 2 && packet.corrected_bits == 1 && packet.work > 0);
    heard++;
}

static void expect_all(void) {
    pacfec_counters counters;
    OK(pacfec_link_counters(receiver, &counters));
    CHECK(heard == PACKETS && counters.packets == PACKETS - 1 && counters.too_long >= 1);
    CHECK(counters.samples == starts[PACKETS] && counters.dropped == 0 && counters.skipped_samples == 0);
}

static void poll_until_idle(uint32_t input) {
    uint32_t work;
    pacfec_status status;
    OK(pacfec_link_most_work(&link, input, PRICED_CORE, PACFEC_LINK_POLL, 200000, &work));
    do {
        WITHIN(200000, status = pacfec_link_poll(receiver, work, &packet));
        if (status == PACFEC_OK) expect_next();
    } while (status == PACFEC_OK || status == PACFEC_PENDING);
    CHECK(status == PACFEC_NO_PACKET);
}

/* Hears the stream twice, in chunks of any length: by the one call, and by its two halves. */
#define HEARS(suffix, type, input, bits_each, value) \
    for (int in_halves = 0; in_halves < 2; in_halves++) { \
        listen(input); \
        for (size_t at = 0, count; at < starts[PACKETS] / bits_each;) { \
            type chunk[CHUNK]; \
            const type *rest = chunk; \
            const size_t wanted = random_bits(6); \
            uint64_t bound; \
            pacfec_status status; \
            for (count = 0; count < wanted && at < starts[PACKETS] / bits_each; at++) chunk[count++] = (type)(value); \
            if (in_halves) { \
                OK(pacfec_link_worst_case(&link, input, PRICED_CORE, PACFEC_LINK_PUSH, bits_each * count, &bound)); \
                WITHIN(bound, OK(pacfec_link_push_##suffix(receiver, chunk, count))); \
                poll_until_idle(input); \
                continue; \
            } \
            while ((status = pacfec_link_receive_##suffix(receiver, &rest, &count, &packet)) == PACFEC_OK) expect_next(); \
            CHECK(status == PACFEC_NO_PACKET && count == 0); \
        } \
        expect_all(); \
    }

static void streams(const pacfec_rate *rate) {
    make_stream(rate, 0);
    HEARS(bits, uint8_t, PACFEC_INPUT_BITS, 8, stream[at])
    HEARS(i8, int8_t, PACFEC_INPUT_INTEGERS, 1, 30 + 40 * sign_at(stream, at) + noise(5))
    HEARS(i16, int16_t, PACFEC_INPUT_INTEGERS, 1, -900 + 700 * sign_at(stream, at) + noise(90))
    HEARS(f32, float, PACFEC_INPUT_FLOATS, 1, (700 * sign_at(stream, at) + noise(90)) / 65536.0f)
    make_stream(rate, PACFEC_LSB_FIRST);
    HEARS(bits, uint8_t, PACFEC_INPUT_BITS, 8, stream[at])
}

static void layouts_and_hardware_sync(const pacfec_rate *rate) {
    uint8_t air[PACFEC_AIR_BYTES(PACFEC_MAX_PAYLOAD)], turned[sizeof air];
    const pacfec_link lowest_first = {rate, PACFEC_MAX_PAYLOAD, PACFEC_LSB_FIRST, 0};
    pacfec_layout layout;
    size_t bytes;
    link = lowest_first, link.options = 0;
    for (size_t n = 1; n <= PACFEC_MAX_PAYLOAD; n++) {
        OK(pacfec_link_layout(&link, n, &layout));
        CHECK(layout.sync_bytes < layout.head_bytes && layout.head_bytes + n < layout.air_bytes);
        CHECK(layout.air_bytes <= PACFEC_AIR_BYTES(n));
    }
    OK(pacfec_link_send(&lowest_first, stream, PACFEC_MAX_PAYLOAD, turned, sizeof turned, &bytes));
    OK(pacfec_link_send(&link, stream, PACFEC_MAX_PAYLOAD, air, layout.air_bytes, &bytes));
    CHECK(bytes == layout.air_bytes && memcmp(air, layout.sync_word, layout.sync_bytes) == 0);
    for (size_t i = 0; i < bytes; i++) CHECK(turned[i] == reversed(air[i]));

    const uint8_t *rest = air + 2;
    bytes -= 2;
    OK(pacfec_link_init(memory, PACFEC_BIT_RECEIVER_BYTES(PACFEC_MAX_PAYLOAD), &link, PACFEC_INPUT_BITS, &receiver));
    CHECK(pacfec_link_sync_matched(receiver, 12) == PACFEC_BAD_OPTION);
    OK(pacfec_link_sync_matched(receiver, 16));
    OK(pacfec_link_receive_bits(receiver, &rest, &bytes, &packet));
    CHECK(packet.payload_bytes == PACFEC_MAX_PAYLOAD && memcmp(packet.payload, stream, PACFEC_MAX_PAYLOAD) == 0);
}

/* The header's formulas cannot ask the library, so try them at every length. */
static void memory_macros_suffice(const pacfec_rate *rate) {
    for (uint32_t n = 1; n <= PACFEC_MAX_PAYLOAD; n++) {
        link = (pacfec_link){rate, n, 0, 0};
        OK(pacfec_link_init(memory, PACFEC_RECEIVER_BYTES(n), &link, PACFEC_INPUT_INTEGERS, &receiver));
        OK(pacfec_link_init(memory, PACFEC_RECEIVER_BYTES(n), &link, PACFEC_INPUT_FLOATS, &receiver));
        OK(pacfec_link_init(memory, PACFEC_BIT_RECEIVER_BYTES(n), &link, PACFEC_INPUT_BITS, &receiver));
    }
}

static void deadline_of_a_packet(void) {
    uint64_t instructions;
    link = (pacfec_link){&pacfec_rate_1_2, LONGEST, 0, 0};
    OK(pacfec_link_most_work(&link, PACFEC_INPUT_BITS, PRICED_CORE, PACFEC_LINK_PACKET, 5000000, &link.work));
    OK(pacfec_link_worst_case(&link, PACFEC_INPUT_BITS, PRICED_CORE, PACFEC_LINK_PACKET, 0, &instructions));
    CHECK(4990000 < instructions && instructions <= 5000000);
    CHECK(pacfec_link_most_work(&link, PACFEC_INPUT_BITS, PRICED_CORE, PACFEC_LINK_POLL, 100, &link.work) ==
          PACFEC_DEADLINE_TOO_SHORT);
    CHECK(pacfec_link_most_work(&link, PACFEC_INPUT_BITS, PRICED_CORE, PACFEC_LINK_SEND, 100, &link.work) ==
          PACFEC_BAD_OPTION);
}

static void bad_arguments(void) {
    const pacfec_link good = {&pacfec_rate_1_2, 8, 0, 0};
    const int16_t samples[4] = {0}, *rest = samples;
    uint8_t air[PACFEC_AIR_BYTES(8)] = {0};
    size_t bytes = 4;
#define SEND(link, payload, length, capacity) pacfec_link_send(link, payload, length, air, capacity, &bytes)
    CHECK(SEND(&good, stream, 0, sizeof air) == PACFEC_EMPTY_PAYLOAD);
    CHECK(SEND(&good, stream, 9, sizeof air) == PACFEC_PAYLOAD_TOO_LONG);
    CHECK(SEND(&good, stream, 8, 12) == PACFEC_WRONG_LENGTH);
    CHECK(SEND(&good, air + 1, 8, sizeof air) == PACFEC_OVERLAP);
    CHECK(SEND(NULL, stream, 8, sizeof air) == PACFEC_NULL_POINTER);
#define REFUSES(field, value, status) \
    link = good, link.field = value; \
    CHECK(SEND(&link, stream, 8, sizeof air) == status); \
    CHECK(pacfec_link_init(memory, sizeof memory, &link, PACFEC_INPUT_BITS, &receiver) == status)
    REFUSES(rate, NULL, PACFEC_NULL_POINTER);
    REFUSES(rate, (const pacfec_rate *)&good, PACFEC_BAD_HANDLE);
    REFUSES(max_payload, 0, PACFEC_EMPTY_PAYLOAD);
    REFUSES(max_payload, 256, PACFEC_PAYLOAD_TOO_LONG);
    REFUSES(options, PACFEC_HARD_BITS, PACFEC_BAD_OPTION);
    CHECK(air[0] == 0 && bytes == 4);

    CHECK(pacfec_link_init(memory, sizeof memory, &good, 0, &receiver) == PACFEC_BAD_OPTION);
    CHECK(pacfec_link_init(memory, 3000, &good, PACFEC_INPUT_BITS, &receiver) == PACFEC_SHORT_MEMORY);
    OK(pacfec_link_init(memory, sizeof memory, &good, PACFEC_INPUT_BITS, &receiver));
    CHECK(pacfec_link_push_i16(receiver, samples, 4) == PACFEC_WRONG_INPUT);
    CHECK(pacfec_link_receive_i16(receiver, &rest, &bytes, &packet) == PACFEC_WRONG_INPUT);
    CHECK(rest == samples && bytes == 4);
    CHECK(pacfec_link_push_bits(receiver, (uint8_t *)memory + sizeof memory - 1, 1) == PACFEC_OVERLAP);
    CHECK(pacfec_link_push_bits(receiver, air, (size_t)-1) == PACFEC_WRONG_LENGTH);
    CHECK(pacfec_link_poll(receiver, 1000, NULL) == PACFEC_NULL_POINTER);
    CHECK(pacfec_link_poll((void *)((char *)receiver + 16), 1000, &packet) == PACFEC_BAD_HANDLE);
}

int main(void) {
    const pacfec_rate *const rates[] = {&pacfec_rate_1_2, &pacfec_rate_3_4};
    calibrate();
    for (size_t i = 0; i < COUNT(rates); i++) {
        streams(rates[i]);
        layouts_and_hardware_sync(rates[i]);
        memory_macros_suffice(rates[i]);
    }
    deadline_of_a_packet();
    bad_arguments();
    if (COUNTS_INSTRUCTIONS) printf("the closest call took %u%% of its bound\n", closest);
    puts("all checks passed");
    return EXIT_SUCCESS;
}
