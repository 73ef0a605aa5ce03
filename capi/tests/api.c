/* The calls on single frames and every status, against the library and against `pacfec encode`. */
#include <math.h>

#include "check.h"
#include "table-v1.h"
/* `run` writes this: emitted tables, and EMITTED, which lists each with a payload and its frame. */
#include "emitted.h"

static PACFEC_MEMORY(code_memory, PACFEC_CODE_BYTES);
static PACFEC_MEMORY(memory, TEST_MEMORY_BYTES);
static const pacfec_code *code;
static pacfec_decoder *decoder;
static pacfec_sizes sizes;
static pacfec_report report;
static uint8_t sent[128], frame[128], payload[128];
static int8_t llrs[1024];

static pacfec_status use_table(const pacfec_table *table) {
    pacfec_status status = pacfec_code_init(code_memory, PACFEC_CODE_BYTES, table, &code);
    return status ? status : pacfec_code_sizes(code, &sizes);
}

static void use_memory(size_t bytes) {
    memset(memory, 0xEE, bytes);
    CHECK(pacfec_decoder_init(memory, bytes, &decoder) == PACFEC_OK);
}

static pacfec_status fano(uint32_t budget) {
    return pacfec_fano_decode(decoder, code, llrs, sizes.sent_bits, budget, payload,
                              sizes.payload_bytes, &report);
}

static pacfec_status resume(uint32_t more) {
    return pacfec_fano_resume(decoder, code, more, payload, sizes.payload_bytes, &report);
}

static pacfec_status list(uint32_t size) {
    return pacfec_list_decode(decoder, code, llrs, sizes.sent_bits, size, payload,
                              sizes.payload_bytes, &report);
}

static pacfec_status hybrid(uint32_t budget, uint32_t size) {
    return pacfec_hybrid_decode(decoder, code, llrs, sizes.sent_bits, budget, size, payload,
                                sizes.payload_bytes, &report);
}

/* Whether the payload is the sent one, with two bits of |LLR| 3 corrected. It is then cleared. */
static int arrived(uint32_t verified) {
    int same = memcmp(payload, sent, sizes.payload_bytes) == 0;
    memset(payload, 0, sizeof payload);
    return same && report.metric == 6 && report.verified == verified;
}

/* Encodes a string of bits, checks its frame, and receives that with two bits wrong. */
static void send(const char *payload_bits, const char *frame_bits) {
    CHECK(strlen(payload_bits) == sizes.payload_bits && strlen(frame_bits) == sizes.sent_bits);
    memset(sent, 0, sizeof sent);
    for (size_t i = 0; payload_bits[i]; i++) sent[i / 8] |= (payload_bits[i] - '0') << (7 - i % 8);
    CHECK(pacfec_encode(code, sent, sizes.payload_bytes, frame, sizes.sent_bytes) == PACFEC_OK);
    for (size_t i = 0; frame_bits[i]; i++) {
        CHECK((frame[i / 8] >> (7 - i % 8) & 1) == frame_bits[i] - '0');
        llrs[i] = (frame_bits[i] == '1' ? -1 : 1) * (i == 5 || i == 40 ? -3 : 12);
    }
}

static void round_trip(const pacfec_table *table, const char *payload_bits, const char *frame_bits) {
    uint32_t verified = table->crc_width != 0, corrected;
    CHECK(use_table(table) == PACFEC_OK);
    CHECK(sizes.n == table->n && sizes.k == sizes.payload_bits + table->crc_width);
    use_memory(PACFEC_HYBRID_BYTES(sizes.n, 8));
    send(payload_bits, frame_bits);

    CHECK(fano(PACFEC_DEFAULT_BUDGET) == PACFEC_OK && arrived(verified));
    uint32_t visits = report.visits;
    CHECK(list(8) == PACFEC_OK && arrived(verified) && report.visits == 0);
    CHECK(hybrid(4000, 8) == PACFEC_OK && arrived(verified) && report.visits == visits);
    CHECK(hybrid(16, 8) == PACFEC_OK && arrived(verified) && report.visits <= 16);

    pacfec_status status = fano(16);
    CHECK(status == PACFEC_BUDGET_EXHAUSTED && report.visits > 8 && report.visits <= 16);
    while (status == PACFEC_BUDGET_EXHAUSTED) status = resume(7);
    CHECK(status == PACFEC_OK && arrived(verified) && report.visits == visits);
    CHECK(resume(7) == PACFEC_NOTHING_TO_RESUME);
    CHECK(fano(16) == PACFEC_BUDGET_EXHAUSTED && list(1) >= 0);
    CHECK(resume(7) == PACFEC_NOTHING_TO_RESUME);

    CHECK(pacfec_corrected_bits(code, llrs, sizes.sent_bits, sent, sizes.payload_bytes,
                                &corrected) == PACFEC_OK);
    CHECK(corrected == 2);
}

/* All three decoders give `status`, and on success the sent payload with this polarity. */
static void all_receive(const pacfec_received *received, pacfec_status status, uint32_t inverted) {
    const size_t k = sizes.payload_bytes;
    for (int kind = 0; kind < 3; kind++) {
        pacfec_reception got = {{0, 0, 0}, 0};
        memset(payload, 0, sizeof payload);
        CHECK(status == (kind == 0   ? pacfec_fano_receive(decoder, code, received, 4000, payload, k, &got)
                         : kind == 1 ? pacfec_list_receive(decoder, code, received, 8, payload, k, &got)
                         : pacfec_hybrid_receive(decoder, code, received, 16, 8, payload, k, &got)));
        CHECK((memcmp(payload, sent, k) == 0) == (status == PACFEC_OK) && got.inverted == inverted);
    }
}

static void radio(const pacfec_table *table, const char *payload_bits, const char *frame_bits) {
    CHECK(use_table(table) == PACFEC_OK);
    use_memory(PACFEC_HYBRID_BYTES(sizes.n, 8));
    send(payload_bits, frame_bits);

    /* A frame with no wrong bit has one bit of evidence for each that is not payload. */
    uint32_t bits, spare = sizes.sent_bits - sizes.payload_bits;
    pacfec_received hard = {frame, sizes.sent_bytes, PACFEC_HARD_BITS, spare - 1};
    CHECK(pacfec_evidence(code, &hard, sent, sizes.payload_bytes, &bits) == PACFEC_OK);
    CHECK(bits == spare - 1 || bits == spare);
    all_receive(&hard, PACFEC_OK, 0);
    hard.min_evidence = spare + 1;
    all_receive(&hard, PACFEC_WEAK_EVIDENCE, 0);
    hard.options = 16;
    all_receive(&hard, PACFEC_BAD_OPTION, 0);
    all_receive(NULL, PACFEC_NULL_POINTER, 0);

    static union { int16_t i16[128]; uint16_t u16[128]; uint8_t u8[128]; float f32[128]; } in;
    static int8_t out[128], expected[128];
    const size_t n = sizes.sent_bits;
#define SAME_LLRS(field, value, call) \
    for (size_t i = 0; i < n; i++) in.field[i] = (value); \
    memset(out, 0, n); \
    CHECK((call) == PACFEC_OK && memcmp(out, expected, n) == 0)
    CHECK(pacfec_auto_gain_i8(code, llrs, n, PACFEC_GAIN_INVERTED, expected) == PACFEC_OK);
    SAME_LLRS(i16, -64 * llrs[i], pacfec_auto_gain_i16(code, in.i16, n, 0, out));
    SAME_LLRS(f32, -llrs[i] / 1024.0f, pacfec_auto_gain_f32(code, in.f32, n, 0, out));
    SAME_LLRS(u8, 12 + llrs[i], pacfec_auto_gain_u8(code, in.u8, n, 24, 0, out));
    SAME_LLRS(u16, 2000 + 8 * llrs[i], pacfec_auto_gain_u16(code, in.u16, n, 4000, 0, out));
    CHECK(pacfec_auto_gain_i8(code, llrs, n, 8, out) == PACFEC_BAD_OPTION);
    CHECK(pacfec_auto_gain_i8(code, llrs, n - 1, 0, out) == PACFEC_WRONG_LENGTH);
    CHECK(pacfec_auto_gain_i8(code, llrs, n, 0, llrs) == PACFEC_OVERLAP);
    llrs[0] = 127;
    CHECK(pacfec_auto_gain_i8(code, llrs, n, PACFEC_GAIN_LIMITER, out) == PACFEC_OK);
    CHECK(out[0] >= abs(out[1]) && out[0] < 2 * abs(out[1]));

    pacfec_received soft = {expected, n, PACFEC_EITHER_POLARITY, 0};
    if (table->crc_width) {
        all_receive(&soft, PACFEC_OK, 1);
    } else {
        all_receive(&soft, PACFEC_POLARITY_NEEDS_CRC, 0);
    }
}

static void nothing_false_is_verified(void) {
    CHECK(use_table(&PAC_FIXTURE_TABLE) == PACFEC_OK);
    use_memory(PACFEC_HYBRID_BYTES(sizes.n, 8));
    send(FIXTURE_PAYLOAD, FIXTURE_FRAME);
    for (size_t i = 0; i < sizes.sent_bits; i++) llrs[i] = (int8_t)-llrs[i];
    payload[0] = 1;
    pacfec_status status = fano(PACFEC_DEFAULT_BUDGET);
    CHECK(status == PACFEC_CRC_MISMATCH || status == PACFEC_INVERTED);
    CHECK(payload[0] == 0 && !report.verified);
    memset(llrs, PACFEC_LLR_ERASED, sizeof llrs);
    CHECK(fano(1000) == PACFEC_SILENT && list(8) == PACFEC_SILENT);
    CHECK(hybrid(1000, 8) == PACFEC_SILENT);
}

/* More frames than one vector holds, each with the result of a single decode. */
static void batches(void) {
    enum { FRAMES = 35, N = 32, BYTES = 2, BUDGET = 48 };
    static const uint8_t profile[] = {0x01, 0x17, 0x17, 0x7F};
    static uint8_t bias[N];
    const pacfec_table table = {1, N, profile, bias, "1011", PACFEC_LENGTH_FULL, N, 0, 0, 0, 0, NULL};
    /* The rest of the memory holds these, since a small core has no more. */
    struct {
        int8_t llrs[FRAMES * N];
        uint8_t payloads[FRAMES * BYTES];
        pacfec_status statuses[FRAMES];
        pacfec_report reports[FRAMES];
    } *all = (void *)(memory + PACFEC_BATCH_BYTES(N) / 8 + 1);
    uint32_t state = 1, gave_up = 0;
    memset(bias, 200, sizeof bias);
    CHECK(use_table(&table) == PACFEC_OK);
    for (int i = 0; i < FRAMES * N; i++) {
        state = state * 1664525u + 1013904223u;
        all->llrs[i] = (int8_t)((int)(state >> 26) - (i / N % 2 ? 24 : 4));
    }
#define BATCH(llr_count, statuses, reports, frames) \
    pacfec_batch_decode(decoder, code, all->llrs, llr_count, BUDGET, all->payloads, \
                        (frames) * BYTES, statuses, reports, frames)
    use_memory(PACFEC_FANO_BYTES(N));
    CHECK(BATCH(N, all->statuses, NULL, 1) == PACFEC_SHORT_MEMORY);
    use_memory(PACFEC_BATCH_BYTES(N));
    CHECK(BATCH(0, all->statuses, NULL, 0) == PACFEC_OK);
    CHECK(BATCH(N, all->statuses, NULL, 2) == PACFEC_WRONG_LENGTH);
    CHECK(BATCH(N, NULL, NULL, 1) == PACFEC_NULL_POINTER);
    CHECK(BATCH(N, all->statuses, (void *)all->statuses, 1) == PACFEC_OVERLAP);
    CHECK(BATCH(FRAMES * N, all->statuses, all->reports, FRAMES) == PACFEC_OK);
    for (int i = 0; i < FRAMES; i++) {
        memcpy(llrs, all->llrs + i * N, N);
        CHECK(fano(BUDGET) == all->statuses[i] && report.metric == all->reports[i].metric);
        CHECK(memcmp(payload, all->payloads + i * BYTES, BYTES) == 0);
        gave_up += all->statuses[i] == PACFEC_BUDGET_EXHAUSTED;
    }
    CHECK(gave_up > 3 && gave_up < FRAMES - 3);
}

static void bad_tables(void) {
    pacfec_table table;
    /* Each also ends the code that was there. */
#define REFUSES(field, value, status) \
    CHECK(use_table(&PAC_FIXTURE_TABLE) == PACFEC_OK); \
    table = PAC_FIXTURE_TABLE, table.field = value; \
    CHECK(use_table(&table) == status && pacfec_code_sizes(code, &sizes) == PACFEC_BAD_HANDLE)
    REFUSES(version, 3, PACFEC_TABLE_TOO_NEW);
    REFUSES(version, 0, PACFEC_BAD_TABLE);
    REFUSES(n, 100, PACFEC_BAD_TABLE);
    REFUSES(n, 1u << 31, PACFEC_BAD_TABLE);
    REFUSES(profile, NULL, PACFEC_NULL_POINTER);
    REFUSES(bias, NULL, PACFEC_NULL_POINTER);
    REFUSES(taps, NULL, PACFEC_NULL_POINTER);
    REFUSES(systematic, NULL, PACFEC_NULL_POINTER);
    REFUSES(taps, "133", PACFEC_BAD_TABLE);
    REFUSES(taps, "111", PACFEC_BAD_TABLE); /* The systematic array is for other taps. */
    REFUSES(length_kind, 4, PACFEC_BAD_TABLE);
    REFUSES(length_kind, PAC_FIXTURE_TABLE.length_kind | PACFEC_INTERLEAVED, PACFEC_BAD_TABLE);
    REFUSES(length_kind, PAC_FIXTURE_TABLE.length_kind | PACFEC_THRESHOLD_STEP(8), PACFEC_BAD_TABLE);
    REFUSES(length_kind, PACFEC_LENGTH_FULL, PACFEC_BAD_TABLE);
    REFUSES(sent_bits, 32, PACFEC_BAD_TABLE);
    REFUSES(crc_width, 0, PACFEC_BAD_TABLE);
    REFUSES(crc_polynomial, 2, PACFEC_BAD_TABLE);
    REFUSES(systematic_bytes, 0, PACFEC_BAD_TABLE);
}

static void bad_arguments(void) {
    const pacfec_table *table = &PAC_FIXTURE_TABLE;
    char *bytes = (char *)memory;
    CHECK(pacfec_code_init(NULL, PACFEC_CODE_BYTES, table, &code) == PACFEC_NULL_POINTER);
    CHECK(pacfec_code_init(bytes, PACFEC_CODE_BYTES, NULL, &code) == PACFEC_NULL_POINTER);
    CHECK(pacfec_code_init(bytes, PACFEC_CODE_BYTES, table, NULL) == PACFEC_NULL_POINTER);
    CHECK(pacfec_code_init(bytes + 4, PACFEC_CODE_BYTES, table, &code) == PACFEC_MISALIGNED);
    CHECK(pacfec_code_init(bytes, 500, table, &code) == PACFEC_SHORT_MEMORY);
    CHECK(pacfec_code_init(bytes + 8, PACFEC_CODE_BYTES, table, &code) == PACFEC_OK);
    CHECK(pacfec_decoder_init(NULL, 4000, &decoder) == PACFEC_NULL_POINTER);
    CHECK(pacfec_decoder_init(bytes, 4000, NULL) == PACFEC_NULL_POINTER);
    CHECK(pacfec_decoder_init(bytes + 1, 4000, &decoder) == PACFEC_MISALIGNED);
    CHECK(pacfec_decoder_init(bytes, 100, &decoder) == PACFEC_SHORT_MEMORY);

    CHECK(use_table(table) == PACFEC_OK);
    send(FIXTURE_PAYLOAD, FIXTURE_FRAME);
    use_memory(PACFEC_FANO_BYTES(sizes.n / 2));
    CHECK(fano(1000) == PACFEC_SHORT_MEMORY && list(32) == PACFEC_SHORT_MEMORY);
    CHECK(hybrid(1000, 1) == PACFEC_SHORT_MEMORY);
    use_memory(PACFEC_HYBRID_BYTES(sizes.n, 8));
    CHECK(list(0) == PACFEC_BAD_LIST_SIZE);
    CHECK(list(PACFEC_MAX_LIST_SIZE) == PACFEC_SHORT_MEMORY);
    CHECK(hybrid(1000, PACFEC_MAX_LIST_SIZE + 1) == PACFEC_BAD_LIST_SIZE);

    const size_t n = sizes.sent_bits, k = sizes.payload_bytes, f = sizes.sent_bytes;
    CHECK(pacfec_encode(NULL, sent, k, frame, f) == PACFEC_NULL_POINTER);
    CHECK(pacfec_encode(code, NULL, k, frame, f) == PACFEC_NULL_POINTER);
    CHECK(pacfec_encode(code, sent, k, NULL, f) == PACFEC_NULL_POINTER);
    CHECK(pacfec_encode(code, sent, k + 1, frame, f) == PACFEC_WRONG_LENGTH);
    CHECK(pacfec_encode(code, sent, k, frame, f - 1) == PACFEC_WRONG_LENGTH);
    CHECK(pacfec_encode(code, frame, k, frame, f) == PACFEC_OVERLAP);
    CHECK(pacfec_corrected_bits(code, llrs, n, sent, k, NULL) == PACFEC_NULL_POINTER);

#define DECODE(decoder, code, llrs, n, payload, k, report) \
    pacfec_fano_decode(decoder, code, llrs, n, 1000, payload, k, report)
    payload[0] = 0x77;
    CHECK(DECODE(NULL, code, llrs, n, payload, k, NULL) == PACFEC_NULL_POINTER);
    CHECK(DECODE(decoder, NULL, llrs, n, payload, k, NULL) == PACFEC_NULL_POINTER);
    CHECK(DECODE(decoder, code, NULL, n, payload, k, NULL) == PACFEC_NULL_POINTER);
    CHECK(DECODE(decoder, code, llrs, n, NULL, k, NULL) == PACFEC_NULL_POINTER);
    CHECK(DECODE(decoder, code, llrs, n - 1, payload, k, NULL) == PACFEC_WRONG_LENGTH);
    CHECK(DECODE(decoder, code, llrs, (size_t)-1, payload, k, NULL) == PACFEC_WRONG_LENGTH);
    CHECK(DECODE(decoder, code, llrs, n, payload, k - 1, NULL) == PACFEC_WRONG_LENGTH);
    CHECK(DECODE(decoder, code, llrs, n, (uint8_t *)llrs, k, NULL) == PACFEC_OVERLAP);
    CHECK(DECODE(decoder, code, (int8_t *)bytes + 500, n, payload, k, NULL) == PACFEC_OVERLAP);
    CHECK(DECODE((void *)(bytes + 1), code, llrs, n, payload, k, NULL) == PACFEC_MISALIGNED);
    CHECK(DECODE((void *)code, code, llrs, n, payload, k, NULL) == PACFEC_BAD_HANDLE);
    CHECK(payload[0] == 0x77);
    CHECK(DECODE(decoder, code, llrs, n, payload, k, NULL) == PACFEC_OK);
    memmove(bytes + 16, bytes, 400);
    CHECK(DECODE((void *)(bytes + 16), code, llrs, n, payload, k, NULL) == PACFEC_BAD_HANDLE);
}

/* The header's formulas cannot ask the library, so try them at every block length. */
static void memory_macros_suffice(void) {
    static uint8_t profile[1024 / 8];
    static const uint8_t bias[1024];
    static const uint32_t list_sizes[] = {1, 2, 7, 8, 9, 32, 33, 1000};
    memset(profile, 0x17, sizeof profile);
    memset(llrs, 9, sizeof llrs);
    for (uint32_t n = 8; n <= 1024 && PACFEC_FANO_BYTES(n) <= sizeof memory; n *= 2) {
        pacfec_table table = {1, n, profile, bias, "1011", PACFEC_LENGTH_FULL, n, 0, 0, 0, 0, NULL};
        CHECK(use_table(&table) == PACFEC_OK);
        use_memory(PACFEC_FANO_BYTES(n));
        CHECK(fano(n) == PACFEC_OK);
        if (n >= 128) { /* Nor is the formula wasteful. */
            use_memory(PACFEC_FANO_BYTES(n) * 9 / 10);
            CHECK(fano(n) == PACFEC_SHORT_MEMORY);
        }
        for (size_t i = 0; i < COUNT(list_sizes); i++) {
            uint32_t size = list_sizes[i];
            if (PACFEC_HYBRID_BYTES(n, size) > sizeof memory) break;
            use_memory(PACFEC_LIST_BYTES(n, size));
            CHECK(list(size) == PACFEC_OK);
            use_memory(PACFEC_HYBRID_BYTES(n, size));
            CHECK(hybrid(0, size) == PACFEC_OK);
        }
    }
}

static void quantiser(void) {
    const float values[] = {0.5f, -1.0f, NAN, INFINITY, -1e30f};
    const int8_t expected[] = {PACFEC_LLR_UNITS_PER_NAT, -8, PACFEC_LLR_ERASED,
                               PACFEC_LLR_CERTAIN_ZERO, PACFEC_LLR_CERTAIN_ONE};
    CHECK(pacfec_quantise(values, COUNT(values), 2.0f, llrs) == PACFEC_OK);
    CHECK(memcmp(llrs, expected, sizeof expected) == 0);
    CHECK(pacfec_quantise(values, 1, 0.0f, llrs) == PACFEC_BAD_SCALE);
    CHECK(pacfec_quantise(NULL, 1, 1.0f, llrs) == PACFEC_NULL_POINTER);
    CHECK(pacfec_quantise((void *)((char *)memory + 2), 1, 1.0f, llrs) == PACFEC_MISALIGNED);
}

static void status_texts(void) {
    const char *unknown = pacfec_status_text(99);
    for (int status = PACFEC_WRONG_INPUT - 1; status <= PACFEC_NO_PACKET + 1; status++) {
        int known = PACFEC_WRONG_INPUT <= status && status <= PACFEC_NO_PACKET;
        CHECK((strcmp(pacfec_status_text(status), unknown) != 0) == known);
    }
    CHECK(strstr(pacfec_status_text(PACFEC_CRC_MISMATCH), "passed the CRC") != NULL);
    CHECK(strstr(pacfec_status_text(PACFEC_INVERTED), "inverted") != NULL);
}

int main(void) {
    round_trip(&PAC_FIXTURE_TABLE, FIXTURE_PAYLOAD, FIXTURE_FRAME);
    EMITTED(round_trip)
    EMITTED(radio)
    nothing_false_is_verified();
    batches();
    bad_tables();
    bad_arguments();
    memory_macros_suffice();
    quantiser();
    status_texts();
    puts("all checks passed");
    return EXIT_SUCCESS;
}
