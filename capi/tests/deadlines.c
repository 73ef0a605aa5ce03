/* Budgets in work, slices and the worst case. On a Cortex-M each call is held to its bound. */
#include "instructions.h"
#include "link_512.h"
#include "table-v2.h"

enum { LIST = 2, FRAMES = 12 };

static PACFEC_MEMORY(code_memory, PACFEC_CODE_BYTES);
static PACFEC_MEMORY(memory, PACFEC_BATCH_BYTES(128) + PACFEC_HYBRID_BYTES(512, LIST));
static const pacfec_code *code;
static pacfec_decoder *decoder;
static pacfec_sizes sizes;
static uint8_t sent[32], air[64], whole[32], sliced[32];
static int16_t samples[512];
static int8_t llrs[512];

static void use(const pacfec_table *table) {
    OK(pacfec_code_init(code_memory, sizeof code_memory, table, &code));
    OK(pacfec_code_sizes(code, &sizes));
    OK(pacfec_decoder_init(memory, sizeof memory, &decoder));
}

static pacfec_call call_of(uint32_t kind, uint32_t options) {
    return (pacfec_call){PRICED_CORE, kind, options, PACFEC_SAMPLES_NONE, LIST, 0};
}

static uint64_t bound(pacfec_call call, uint32_t budget) {
    uint64_t instructions;
    OK(pacfec_worst_case(code, &call, budget, &instructions));
    return instructions;
}

/* The most work that fits: one unit more does not. */
static uint32_t work_for(pacfec_call call, uint64_t deadline) {
    uint32_t work;
    OK(pacfec_most_work(code, &call, deadline, &work));
    CHECK(bound(call, work) <= deadline && deadline < bound(call, work + 1));
    return work;
}

/* The frames run from clean to hopeless, and every other one is inverted. */
static void transmit(int index) {
    pacfec_call gain = call_of(PACFEC_CALL_GAIN, 0);
    gain.samples = PACFEC_SAMPLES_I16;
    const uint64_t to_encode = bound(call_of(PACFEC_CALL_ENCODE, 0), 0), to_scale = bound(gain, 0);
    memset(sent, 0, sizeof sent);
    for (size_t i = 0; i < sizes.payload_bits / 8; i++) sent[i] = (uint8_t)random_bits(8);
    WITHIN(to_encode, OK(pacfec_encode_lsb_first(code, sent, sizes.payload_bytes, air, sizes.sent_bytes)));
    WITHIN(to_encode, OK(pacfec_encode(code, sent, sizes.payload_bytes, air, sizes.sent_bytes)));
    for (size_t i = 0; i < sizes.sent_bits; i++) {
        samples[i] = (int16_t)((index % 2 ? -1000 : 1000) * sign_at(air, i) + noise(130 * index));
    }
    WITHIN(to_scale, OK(pacfec_auto_gain_i16(code, samples, sizes.sent_bits, 7, llrs)));
    WITHIN(to_scale, OK(pacfec_auto_gain_i16(code, samples, sizes.sent_bits, 0, llrs)));
}

/* Polls a search that has begun to its end, and counts the slices. */
static pacfec_status poll_all(const pacfec_received *frame, pacfec_reception *got, int *slices) {
    const uint32_t work = work_for(call_of(PACFEC_CALL_SLICE, 0), 60000);
    pacfec_status status;
    do {
        WITHIN(60000, status = pacfec_fano_poll(decoder, code, frame, work, sliced, sizes.payload_bytes, got));
        ++*slices;
    } while (status == PACFEC_PENDING);
    return status;
}

static void single_frames(const pacfec_table *table, uint64_t deadline) {
    use(table);
    const size_t k = sizes.payload_bytes;
    const pacfec_received frame = {llrs, sizes.sent_bits, PACFEC_EITHER_POLARITY, 8};
    const pacfec_call fano = call_of(PACFEC_CALL_FANO, frame.options);
    const uint64_t list = bound(call_of(PACFEC_CALL_LIST, frame.options), 0);
    const uint64_t in_visits = bound(call_of(PACFEC_CALL_FANO, frame.options | PACFEC_BUDGET_IN_VISITS), 2000);
    const uint32_t work = work_for(fano, deadline);
    const uint32_t hybrid = work_for(call_of(PACFEC_CALL_HYBRID, frame.options), deadline + list);
    int arrived = 0, exhausted = 0, slices = 0;
    for (int index = 0; index < FRAMES; index++) {
        pacfec_reception first, second;
        pacfec_status status;
        uint32_t spent, spent_in_slices;
        transmit(index);
        WITHIN(deadline, status = pacfec_fano_receive_within(decoder, code, &frame, work, whole, k, &first));
        OK(pacfec_fano_work(decoder, &spent));
        if (status == PACFEC_OK) CHECK(memcmp(whole, sent, k) == 0 && first.inverted == (uint32_t)index % 2);
        if (status == PACFEC_BUDGET_EXHAUSTED) CHECK(spent >= work && first.report.visits < work / 4);
        arrived += status == PACFEC_OK, exhausted += status == PACFEC_BUDGET_EXHAUSTED;

        WITHIN(60000, OK(pacfec_fano_begin_within(decoder, code, &frame, work)));
        CHECK(poll_all(&frame, &second, &slices) == status);
        OK(pacfec_fano_work(decoder, &spent_in_slices));
        CHECK(memcmp(whole, sliced, k) == 0 && memcmp(&first, &second, sizeof first) == 0);
        CHECK(spent == spent_in_slices);

        pacfec_status by_both;
        WITHIN(deadline + list,
               by_both = pacfec_hybrid_receive_within(decoder, code, &frame, hybrid, LIST, whole, k, &second));
        CHECK(status != PACFEC_OK || (by_both == PACFEC_OK && memcmp(whole, sent, k) == 0));
        CHECK(second.report.visits < work / 4);
        WITHIN(list, CHECK(pacfec_list_receive(decoder, code, &frame, LIST, whole, k, NULL) >= 0));

        WITHIN(in_visits, status = pacfec_fano_receive(decoder, code, &frame, 2000, whole, k, &first));
        OK(pacfec_fano_begin(decoder, code, &frame, 2000));
        CHECK(poll_all(&frame, &second, &slices) == status);
        CHECK(memcmp(whole, sliced, k) == 0 && memcmp(&first, &second, sizeof first) == 0);
    }
    CHECK(arrived >= 4 && exhausted >= 1 && slices > 3 * FRAMES);
}

static void batches(void) {
    static int8_t all[FRAMES * 128];
    static uint8_t payloads[FRAMES * 8];
    pacfec_status statuses[FRAMES];
    pacfec_report reports[FRAMES];
    use(&PAC_LINK_TABLE);
    const size_t n = sizes.sent_bits, k = sizes.payload_bytes;
    pacfec_call call = call_of(PACFEC_CALL_BATCH, 0);
    call.frames = FRAMES;
    const uint32_t work = work_for(call, 8000000);
    for (int index = 0; index < FRAMES; index++) {
        transmit(2 * index);
        memcpy(all + index * n, llrs, n);
    }
    WITHIN(8000000, OK(pacfec_batch_decode_within(decoder, code, all, FRAMES * n, work, payloads, FRAMES * k,
                                                  statuses, reports, FRAMES)));
    for (int index = 0; index < FRAMES; index++) {
        const pacfec_received frame = {all + index * n, n, 0, 0};
        CHECK(pacfec_fano_receive_within(decoder, code, &frame, work, whole, k, NULL) == statuses[index]);
        CHECK(memcmp(whole, payloads + index * k, k) == 0 && reports[index].visits < work / 4);
    }
    CHECK(statuses[0] == PACFEC_OK && statuses[FRAMES - 1] > 0);
}

static void prices(void) {
    uint64_t instructions;
    uint32_t work = 77;
    use(&PAC_LINK_512_256_CRC16_TABLE);
    pacfec_call call = call_of(PACFEC_CALL_FANO, 0), other = call;
    CHECK(bound(call, UINT32_MAX) > UINT32_MAX / 2);
    other.options = PACFEC_BUDGET_IN_VISITS;
    CHECK(bound(other, UINT32_MAX) > 100 * (uint64_t)UINT32_MAX);
    other = call, other.samples = PACFEC_SAMPLES_I16;
    CHECK(work_for(other, 1500000) < work_for(call, 1500000));
    call.core = PACFEC_CORE_M4, other = call, other.core = PACFEC_CORE_M0;
    CHECK(bound(other, 100000) > bound(call, 100000));
    CHECK(pacfec_most_work(code, &call, 1000, &work) == PACFEC_DEADLINE_TOO_SHORT && work == 77);
    call.kind = PACFEC_CALL_BATCH, call.frames = 100;
    CHECK(pacfec_most_work(code, &call, 1000000, &work) == PACFEC_DEADLINE_TOO_SHORT);

#define REFUSES(field, value, status) \
    other = call_of(PACFEC_CALL_HYBRID, 0), other.field = value; \
    CHECK(pacfec_worst_case(code, &other, 1, &instructions) == status); \
    CHECK(pacfec_most_work(code, &other, UINT64_MAX, &work) == status)
    REFUSES(core, PACFEC_CORE_RV32 + 1, PACFEC_BAD_OPTION);
#if COUNTS_INSTRUCTIONS || (defined(__riscv) && __riscv_xlen == 32)
    REFUSES(core, PACFEC_CORE_THIS, PACFEC_OK);
#else
    REFUSES(core, PACFEC_CORE_THIS, PACFEC_BAD_OPTION);
#endif
    REFUSES(kind, 0, PACFEC_BAD_OPTION);
    REFUSES(kind, PACFEC_CALL_GAIN, PACFEC_BAD_OPTION);
    REFUSES(options, 16, PACFEC_BAD_OPTION);
    REFUSES(samples, PACFEC_SAMPLES_U16 + 1, PACFEC_BAD_OPTION);
    REFUSES(list_size, 0, PACFEC_BAD_LIST_SIZE);
    CHECK(pacfec_worst_case(code, NULL, 1, &instructions) == PACFEC_NULL_POINTER);
    CHECK(pacfec_worst_case(code, &call, 1, code_memory + 1) == PACFEC_OVERLAP);
}

static void misused_slices(void) {
    use(&PAC_LINK_TABLE);
    transmit(2);
    const size_t k = sizes.payload_bytes;
    pacfec_received frame = {llrs, sizes.sent_bits, 0, 0}, inside = frame;
    CHECK(pacfec_fano_poll(decoder, code, &frame, 1, sliced, k, NULL) == PACFEC_NOTHING_TO_RESUME);
    OK(pacfec_fano_begin(decoder, code, &frame, 2000));
    CHECK(pacfec_fano_poll(decoder, code, &frame, 1, sliced, k, NULL) == PACFEC_PENDING);
    OK(pacfec_list_receive(decoder, code, &frame, LIST, whole, k, NULL));
    CHECK(pacfec_fano_poll(decoder, code, &frame, 1, sliced, k, NULL) == PACFEC_NOTHING_TO_RESUME);
    inside.data = memory + 100, frame.bytes--;
    CHECK(pacfec_fano_begin(decoder, code, &inside, 2000) == PACFEC_OVERLAP);
    CHECK(pacfec_fano_begin_within(decoder, code, &frame, 2000) == PACFEC_WRONG_LENGTH);
    CHECK(pacfec_fano_begin(decoder, code, NULL, 2000) == PACFEC_NULL_POINTER);
    CHECK(pacfec_fano_work(decoder, NULL) == PACFEC_NULL_POINTER);
}

int main(void) {
    calibrate();
    single_frames(&PAC_LINK_512_256_CRC16_TABLE, 1500000);
    single_frames(&PAC_LINK_TABLE, 500000);
    batches();
    prices();
    misused_slices();
    if (COUNTS_INSTRUCTIONS) {
        printf("the closest call took %u%% of its bound\n", closest);
        CHECK(closest >= 40);
    }
    puts("all checks passed");
    return EXIT_SUCCESS;
}
