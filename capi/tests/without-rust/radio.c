/* Uses a newly designed code and the packet layer, and prints what `run` compares with the tool. */
#include <stdio.h>
#include <stdlib.h>

#include "beacon.h"

static const pacfec_link LINK = {&pacfec_rate_1_2, 32, 0, 0};
static PACFEC_MEMORY(code_memory, PACFEC_CODE_BYTES);
static PACFEC_MEMORY(decoder_memory, PACFEC_FANO_BYTES(PAC_BEACON_N));
static PACFEC_MEMORY(receiver_memory, PACFEC_BIT_RECEIVER_BYTES(32));

static void check(pacfec_status status) {
    if (status == PACFEC_OK) return;
    puts(pacfec_status_text(status));
    exit(EXIT_FAILURE);
}

static void print(const char *name, const uint8_t *bytes, size_t count) {
    printf("%s ", name);
    for (size_t i = 0; i < count; i++) printf("%02X", bytes[i]);
    puts("");
}

static void use_the_code(void) {
    const pacfec_code *code;
    pacfec_decoder *decoder;
    uint8_t sent[PAC_BEACON_PAYLOAD_BYTES] = {0xC0, 0xFF, 0xEE, 0x42}, payload[sizeof sent];
    uint8_t frame[PAC_BEACON_SENT_BYTES];
    check(pacfec_code_init(code_memory, sizeof code_memory, &PAC_BEACON_TABLE, &code));
    check(pacfec_decoder_init(decoder_memory, sizeof decoder_memory, &decoder));
    check(pacfec_encode(code, sent, sizeof sent, frame, sizeof frame));
    print("frame", frame, sizeof frame);

    frame[1] ^= 0x10;
    frame[6] ^= 0x01;
    const pacfec_received received = {frame, sizeof frame, PACFEC_HARD_BITS, 0};
    check(pacfec_fano_receive(decoder, code, &received, 2000, payload, sizeof payload, NULL));
    print("decoded", payload, sizeof payload);
}

static void use_the_link(void) {
    uint8_t air[PACFEC_AIR_BYTES(32)];
    size_t count;
    check(pacfec_link_send(&LINK, (const uint8_t *)"hello", 5, air, sizeof air, &count));
    print("packet", air, count);

    /* One wrong bit in 32, in the sync word too. */
    for (size_t i = 0; i < count; i += 4) air[i] ^= 0x04;
    const uint8_t *rest = air;
    pacfec_receiver *receiver;
    pacfec_packet packet;
    check(pacfec_link_init(receiver_memory, sizeof receiver_memory, &LINK, PACFEC_INPUT_BITS, &receiver));
    check(pacfec_link_receive_bits(receiver, &rest, &count, &packet));
    print("received", packet.payload, packet.payload_bytes);
}

int main(void) {
    use_the_code();
    use_the_link();
    return EXIT_SUCCESS;
}
