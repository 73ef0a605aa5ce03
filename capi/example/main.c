/* Sends packets over a noisy channel and decodes them, on a PC or on a microcontroller. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "link_table.h" /* pacfec emit ../../examples/firmware/link.toml --lang c */

enum { PACKETS = 8, BUDGET = 4000, LIST_SIZE = 8 };

static PACFEC_MEMORY(code_memory, PACFEC_CODE_BYTES);
static PACFEC_MEMORY(decoder_memory, PACFEC_HYBRID_BYTES(PAC_LINK_N, LIST_SIZE));

static void check(pacfec_status status) {
    if (status != PACFEC_OK) {
        printf("failed: %s\n", pacfec_status_text(status));
        exit(EXIT_FAILURE);
    }
}

/* Nearly Gaussian, with a standard deviation of 256. */
static int32_t noise(void) {
    static uint32_t state = 1;
    int32_t sum = -1530;
    for (int i = 0; i < 12; i++) {
        state = state * 1664525u + 1013904223u;
        sum += (int32_t)(state >> 24);
    }
    return sum;
}

/* Stands in for the radio: BPSK of amplitude 400, so Es/N0 is about 0.9 dB. */
static void transmit(const uint8_t *frame, int8_t *llrs) {
    const int32_t amplitude = 400, variance = 256 * 256;
    for (int i = 0; i < PAC_LINK_SENT_BITS; i++) {
        int bit = frame[i / 8] >> (7 - i % 8) & 1;
        int32_t sample = (bit ? -amplitude : amplitude) + noise();
        int32_t llr = PACFEC_LLR_UNITS_PER_NAT * 2 * amplitude * sample / variance;
        llrs[i] = (int8_t)(llr > 127 ? 127 : llr < -127 ? -127 : llr);
    }
}

int main(void) {
    const pacfec_code *code;
    pacfec_decoder *decoder;
    check(pacfec_code_init(code_memory, sizeof code_memory, &PAC_LINK_TABLE, &code));
    check(pacfec_decoder_init(decoder_memory, sizeof decoder_memory, &decoder));

    for (int packet = 0; packet < PACKETS; packet++) {
        uint8_t sent[PAC_LINK_PAYLOAD_BYTES] = {'p', 'i', 'n', 'g', ' ', (uint8_t)('0' + packet)};
        uint8_t frame[PAC_LINK_SENT_BYTES], payload[PAC_LINK_PAYLOAD_BYTES];
        int8_t llrs[PAC_LINK_SENT_BITS];
        pacfec_report report;
        uint32_t corrected;

        check(pacfec_encode(code, sent, sizeof sent, frame, sizeof frame));
        transmit(frame, llrs);
        check(pacfec_hybrid_decode(decoder, code, llrs, sizeof llrs, BUDGET, LIST_SIZE, payload,
                                   sizeof payload, &report));
        check(pacfec_corrected_bits(code, llrs, sizeof llrs, payload, sizeof payload, &corrected));

        printf("%.*s: %u bits corrected in %u visits\n", (int)sizeof payload, (const char *)payload,
               (unsigned)corrected, (unsigned)report.visits);
        if (!report.verified || memcmp(payload, sent, sizeof sent) != 0) return EXIT_FAILURE;
    }
    puts("all frames arrived");
    return EXIT_SUCCESS;
}
