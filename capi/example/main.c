/* Sends frames of one code over a noisy channel and decodes them, on a PC or on a microcontroller. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "link_table.h" /* pacfec emit ../../examples/firmware/link.toml --lang c */

enum { PACKETS = 8, EVIDENCE = 8 };
static const uint64_t DEADLINE = 400000; /* instructions, with the gain */

static PACFEC_MEMORY(code_memory, PACFEC_CODE_BYTES);
static PACFEC_MEMORY(decoder_memory, PACFEC_FANO_BYTES(PAC_LINK_N));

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
static void transmit(const uint8_t *frame, int16_t *samples) {
    for (int i = 0; i < PAC_LINK_SENT_BITS; i++) {
        int bit = frame[i / 8] >> (7 - i % 8) & 1;
        samples[i] = (int16_t)((bit ? -400 : 400) + noise());
    }
}

int main(void) {
    const pacfec_code *code;
    pacfec_decoder *decoder;
    check(pacfec_code_init(code_memory, sizeof code_memory, &PAC_LINK_TABLE, &code));
    check(pacfec_decoder_init(decoder_memory, sizeof decoder_memory, &decoder));

    const pacfec_call call = {PACFEC_CORE_M4, PACFEC_CALL_FANO, 0, PACFEC_SAMPLES_I16, 0, 0};
    uint32_t work;
    check(pacfec_most_work(code, &call, DEADLINE, &work));

    for (int packet = 0; packet < PACKETS; packet++) {
        uint8_t sent[PAC_LINK_PAYLOAD_BYTES] = {'p', 'i', 'n', 'g', ' ', (uint8_t)('0' + packet)};
        uint8_t frame[PAC_LINK_SENT_BYTES], payload[PAC_LINK_PAYLOAD_BYTES];
        int16_t samples[PAC_LINK_SENT_BITS];
        int8_t llrs[PAC_LINK_SENT_BITS];
        const pacfec_received received = {llrs, sizeof llrs, 0, EVIDENCE};
        uint32_t corrected;

        check(pacfec_encode(code, sent, sizeof sent, frame, sizeof frame));
        transmit(frame, samples);
        check(pacfec_auto_gain_i16(code, samples, PAC_LINK_SENT_BITS, 0, llrs));
        check(pacfec_fano_receive_within(decoder, code, &received, work, payload, sizeof payload, NULL));
        check(pacfec_corrected_bits(code, llrs, sizeof llrs, payload, sizeof payload, &corrected));

        printf("%.*s: %u bits corrected\n", (int)sizeof payload, (const char *)payload, (unsigned)corrected);
        if (memcmp(payload, sent, sizeof sent) != 0) return EXIT_FAILURE;
    }
    puts("all frames arrived");
    return EXIT_SUCCESS;
}
