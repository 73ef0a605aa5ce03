/* The calls that measure.cjs times. It fills and reads the buffers itself. */
#include "pacfec.h"

enum { CHUNK_BITS = 64, SLICE_WORK = 1 << 30 };

uint8_t payload[PACFEC_MAX_PAYLOAD], air[PACFEC_AIR_BYTES(PACFEC_MAX_PAYLOAD)];
union {
    uint8_t bytes[CHUNK_BITS / 8];
    int16_t samples[CHUNK_BITS];
} chunk;

static PACFEC_MEMORY(memory, PACFEC_RECEIVER_BYTES(PACFEC_MAX_PAYLOAD));
static pacfec_link link;
static pacfec_receiver *receiver;
static pacfec_packet packet;
static uint32_t input;

pacfec_status start(uint32_t payload_bytes, uint32_t is_soft) {
    link.rate = &pacfec_rate_1_2;
    link.max_payload = payload_bytes;
    input = is_soft ? PACFEC_INPUT_INTEGERS : PACFEC_INPUT_BITS;
    return pacfec_link_init(memory, sizeof memory, &link, input, &receiver);
}

/* The bytes on the air, or a negative status. */
int32_t send(void) {
    size_t bytes;
    pacfec_status status = pacfec_link_send(&link, payload, link.max_payload, air, sizeof air, &bytes);
    return status ? status : (int32_t)bytes;
}

/* Takes the chunk in and does all the work that it allows. The packets that came, or a negative status. */
int32_t hear(uint32_t bits) {
    int32_t packets = 0;
    pacfec_status status = input == PACFEC_INPUT_BITS ? pacfec_link_push_bits(receiver, chunk.bytes, bits / 8)
                                                      : pacfec_link_push_i16(receiver, chunk.samples, bits);
    while (status >= 0 && status != PACFEC_NO_PACKET) {
        status = pacfec_link_poll(receiver, SLICE_WORK, &packet);
        packets += status == PACFEC_OK;
    }
    return status < 0 ? status : packets;
}

const uint8_t *heard(void) { return packet.payload; }

/* The library's bound for decoding a packet, in instructions, or a negative status. */
int32_t worst_case(void) {
    uint64_t instructions;
    pacfec_status status = pacfec_link_worst_case(&link, input, PACFEC_CORE_THIS, PACFEC_LINK_PACKET, 0, &instructions);
    return status ? status : (int32_t)instructions;
}

int32_t head_bytes(void) {
    pacfec_layout layout;
    pacfec_status status = pacfec_link_layout(&link, link.max_payload, &layout);
    return status ? status : (int32_t)layout.head_bytes;
}
