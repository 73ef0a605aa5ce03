/* A program written against the second release. Never edit it to suit a later one. */
#include <stdio.h>
#include <string.h>

#include "table-v2.h"

static PACFEC_MEMORY(code_memory, PACFEC_CODE_BYTES);
static PACFEC_MEMORY(decoder_memory, PACFEC_BATCH_BYTES(PAC_LINK_N));

#define EXPECT(condition) \
    if (!(condition)) return printf("released-2.c:%d failed\n", __LINE__), 1

_Static_assert(sizeof(pacfec_received) == 2 * sizeof(void *) + 8 && sizeof(pacfec_reception) == 16, "");

int main(void) {
    static const uint8_t sent[] = {'4', '8', ' ', 'b', 'i', 't'};
    static const uint8_t expected[] = {0x32, 0xD9, 0x97, 0xBB, 0x5A, 0xE1, 0x0D, 0x88,
                                       0x2D, 0xBB, 0x61, 0x11, 0x22, 0x52, 0x87};
    enum { N = PAC_LINK_SENT_BITS, K = PAC_LINK_PAYLOAD_BYTES };
    const pacfec_code *code;
    pacfec_decoder *decoder;
    pacfec_reception got = {{0, 0, 0}, 0};
    pacfec_status statuses[2];
    uint8_t frame[PAC_LINK_SENT_BYTES], payloads[2 * K], soft[N];
    int16_t samples[N];
    int8_t llrs[2 * N] = {0};
    uint32_t bits;

    EXPECT(pacfec_code_init(code_memory, sizeof code_memory, &PAC_LINK_TABLE, &code) == 0);
    EXPECT(pacfec_decoder_init(decoder_memory, sizeof decoder_memory, &decoder) == 0);
    EXPECT(pacfec_encode(code, sent, K, frame, sizeof frame) == 0);
    EXPECT(memcmp(frame, expected, sizeof expected) == 0);
    frame[3] ^= 0x21;
    for (int i = 0; i < N; i++) {
        soft[i] = frame[i / 8] >> (7 - i % 8) & 1 ? 6 : 1;
        samples[i] = (int16_t)((7 - 2 * soft[i]) * (100 + i));
    }

    pacfec_received hard = {frame, sizeof frame, PACFEC_HARD_BITS, 16};
    EXPECT(pacfec_fano_receive(decoder, code, &hard, UINT32_MAX, payloads, K, &got) == 0);
    EXPECT(memcmp(payloads, sent, K) == 0 && got.report.verified == 1 && got.inverted == 0);
    EXPECT(pacfec_evidence(code, &hard, sent, K, &bits) == 0 && 55 <= bits && bits <= 59);
    hard.min_evidence = 72;
    EXPECT(pacfec_list_receive(decoder, code, &hard, 4, payloads, K, NULL) == 5 && payloads[0] == 0);

    pacfec_received inverted = {llrs, N, PACFEC_EITHER_POLARITY, 8};
    EXPECT(pacfec_auto_gain_i16(code, samples, N, PACFEC_GAIN_INVERTED | PACFEC_GAIN_LIMITER, llrs) == 0);
    EXPECT(pacfec_hybrid_receive(decoder, code, &inverted, 2048, 4, payloads, K, &got) == 0);
    EXPECT(memcmp(payloads, sent, K) == 0 && got.inverted == 1);

    EXPECT(pacfec_auto_gain_u8(code, soft, N, 7, 0, llrs) == 0);
    EXPECT(pacfec_batch_decode(decoder, code, llrs, 2 * N, 20000, payloads, 2 * K, statuses, NULL, 2) == 0);
    EXPECT(statuses[0] == 0 && statuses[1] == 3 && memcmp(payloads, sent, K) == 0);
    EXPECT(pacfec_auto_gain_u8(code, soft, N - 1, 7, 0, llrs) == -4);
    puts("all checks passed");
    return 0;
}
