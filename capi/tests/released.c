/* A program written against the first release. Never edit it to suit a later one. */
#include <stdio.h>
#include <string.h>

#include "table-v1.h"

static PACFEC_MEMORY(code_memory, PACFEC_CODE_BYTES);
static PACFEC_MEMORY(decoder_memory, PACFEC_HYBRID_BYTES(PAC_FIXTURE_N, 4));

#define EXPECT(condition) \
    if (!(condition)) return printf("released.c:%d failed\n", __LINE__), 1

int main(void) {
    const pacfec_code *code;
    pacfec_decoder *decoder;
    pacfec_sizes sizes = {0, 0, 0, 0, 0, 0};
    pacfec_report report = {0, 0, 0};
    uint8_t sent[PAC_FIXTURE_PAYLOAD_BYTES] = {0}, got[sizeof sent], frame[PAC_FIXTURE_SENT_BYTES];
    float samples[PAC_FIXTURE_SENT_BITS];
    int8_t llrs[PAC_FIXTURE_SENT_BITS];
    uint32_t corrected;

    EXPECT(pacfec_code_init(code_memory, sizeof code_memory, &PAC_FIXTURE_TABLE, &code) == 0);
    EXPECT(pacfec_decoder_init(decoder_memory, sizeof decoder_memory, &decoder) == 0);
    EXPECT(pacfec_code_sizes(code, &sizes) == 0 && sizes.sent_bits == sizeof llrs);
    for (size_t i = 0; i < sizes.payload_bits; i++) sent[i / 8] |= (FIXTURE_PAYLOAD[i] - '0') << (7 - i % 8);
    EXPECT(pacfec_encode(code, sent, sizeof sent, frame, sizeof frame) == 0);
    for (size_t i = 0; i < sizeof llrs; i++) {
        EXPECT((frame[i / 8] >> (7 - i % 8) & 1) == FIXTURE_FRAME[i] - '0');
        samples[i] = (FIXTURE_FRAME[i] == '1' ? -1.0f : 1.0f) * (i == 5 ? -0.25f : 1.0f);
    }
    EXPECT(pacfec_quantise(samples, sizeof llrs, 4.0f, llrs) == 0 && llrs[0] % 16 == 0);

    EXPECT(pacfec_fano_decode(decoder, code, llrs, sizeof llrs, 8, got, sizeof got, NULL) == 1);
    EXPECT(pacfec_fano_resume(decoder, code, PACFEC_DEFAULT_BUDGET, got, sizeof got, &report) == 0);
    EXPECT(memcmp(got, sent, sizeof sent) == 0 && report.metric == 4 && report.verified == 1);
    EXPECT(pacfec_list_decode(decoder, code, llrs, sizeof llrs, 4, got, sizeof got, &report) == 0);
    EXPECT(memcmp(got, sent, sizeof sent) == 0 && report.visits == 0);
    EXPECT(pacfec_hybrid_decode(decoder, code, llrs, sizeof llrs, 8, 4, got, sizeof got, NULL) == 0);
    EXPECT(pacfec_corrected_bits(code, llrs, sizeof llrs, got, sizeof got, &corrected) == 0);
    EXPECT(corrected == 1 && strlen(pacfec_status_text(PACFEC_CRC_MISMATCH)) > 0);
    EXPECT(pacfec_list_decode(decoder, code, llrs, sizeof llrs, 0, got, sizeof got, NULL) == -9);
    EXPECT(pacfec_encode(code, sent, 0, frame, sizeof frame) == -4);
    puts("all checks passed");
    return 0;
}
