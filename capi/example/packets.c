/* Sends packets into a noisy stream of bits and finds them again, on a PC or on a microcontroller. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pacfec.h"

enum { PACKETS = 8, MAX_PAYLOAD = 32, GAP_BYTES = 20 };

static const pacfec_link LINK = {&pacfec_rate_1_2, MAX_PAYLOAD, 0, 0};
static PACFEC_MEMORY(memory, PACFEC_BIT_RECEIVER_BYTES(MAX_PAYLOAD));

static void check(pacfec_status status) {
    if (status != PACFEC_OK) {
        printf("failed: %s\n", pacfec_status_text(status));
        exit(EXIT_FAILURE);
    }
}

/* Stands in for the radio. */
static void flip_bits(uint8_t *bytes, size_t count, uint32_t percent) {
    static uint32_t state = 1;
    for (size_t bit = 0; bit < 8 * count; bit++) {
        state = state * 1664525u + 1013904223u;
        if ((state >> 16) % 100 < percent) bytes[bit / 8] ^= (uint8_t)(0x80 >> bit % 8);
    }
}

int main(void) {
    static const char text[MAX_PAYLOAD + 1] = "packets of any length, no framer";
    pacfec_receiver *receiver;
    check(pacfec_link_init(memory, sizeof memory, &LINK, PACFEC_INPUT_BITS, &receiver));

    int arrived = 0;
    for (size_t length = MAX_PAYLOAD / PACKETS; length <= MAX_PAYLOAD; length += MAX_PAYLOAD / PACKETS) {
        uint8_t air[GAP_BYTES + PACFEC_AIR_BYTES(MAX_PAYLOAD)] = {0};
        size_t count;
        check(pacfec_link_send(&LINK, (const uint8_t *)text, length, air + GAP_BYTES, sizeof air - GAP_BYTES, &count));
        flip_bits(air, GAP_BYTES, 50);
        flip_bits(air + GAP_BYTES, count, 3);
        count += GAP_BYTES;

        const uint8_t *rest = air;
        pacfec_packet packet;
        while (pacfec_link_receive_bits(receiver, &rest, &count, &packet) == PACFEC_OK) {
            printf("%.*s: %u of %u bits corrected\n", (int)packet.payload_bytes, (const char *)packet.payload,
                   (unsigned)packet.corrected_bits, (unsigned)packet.air_bits);
            arrived += packet.payload_bytes == length && memcmp(packet.payload, text, length) == 0;
        }
    }
    puts(arrived == PACKETS ? "all packets arrived" : "failed: a packet was lost");
    return arrived == PACKETS ? EXIT_SUCCESS : EXIT_FAILURE;
}
