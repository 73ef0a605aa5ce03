/* PAC codes for short packets: the C interface of pac-fec. Link with libpacfec.a.
 *
 * It has two levels. pacfec_link_* sends packets of 1 to 255 bytes and finds them in a raw stream.
 * The rest encodes and decodes single frames of one code, and links none of that.
 *
 * The library never allocates, aborts or keeps global state. Threads may share a code or a link;
 * each needs its own decoder or receiver.
 *
 * Bits are packed: the first is the most significant bit of the first byte, unless a call says not.
 * An LLR is ln P(0)/P(1) in quarters, so positive means 0 and 4 stands for 1.0.
 * Payloads, frames and LLRs have exactly the sizes that the code's table gives.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef PACFEC_H
#define PACFEC_H

#include <stddef.h>
#include <stdint.h>

/* CMake and pacfec.mk define this, so that a file compiled for another core than the library is refused. */
#ifdef PACFEC_CHECK_TARGET
#include "pacfec_target.h"
#endif

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define PACFEC_MUST_USE __attribute__((warn_unused_result))
#else
#define PACFEC_MUST_USE
#endif

/* Zero is success. From 1 to 5: the decoder gave up on this frame and zeroed the payload.
 * Negative: the call was wrong and no output was written. Later versions may add values. */
typedef int32_t pacfec_status;
enum {
    PACFEC_OK = 0,
    PACFEC_BUDGET_EXHAUSTED = 1, /* pacfec_fano_resume can continue the search. */
    PACFEC_CRC_MISMATCH = 2,
    PACFEC_SILENT = 3,   /* Too many LLRs are zero for a CRC to mean anything. */
    PACFEC_INVERTED = 4, /* The frame fits the code better with its signs inverted. */
    PACFEC_WEAK_EVIDENCE = 5, /* The word has less evidence than was asked for. */
    PACFEC_PENDING = 6,       /* There is no result yet: call again. */
    PACFEC_NO_PACKET = 7,     /* There is nothing to do until more samples come. */
    PACFEC_NULL_POINTER = -1,
    PACFEC_MISALIGNED = -2,
    PACFEC_SHORT_MEMORY = -3, /* A code's or a decoder's memory is too small. */
    PACFEC_WRONG_LENGTH = -4, /* A payload, frame or LLR buffer is too short or too long. */
    PACFEC_OVERLAP = -5,      /* Memory that the call writes overlaps another argument. */
    PACFEC_BAD_HANDLE = -6,   /* Not from the matching init function, or moved since. */
    PACFEC_BAD_TABLE = -7,
    PACFEC_TABLE_TOO_NEW = -8,
    PACFEC_BAD_LIST_SIZE = -9,
    PACFEC_BAD_SCALE = -10,
    PACFEC_NOTHING_TO_RESUME = -11,
    PACFEC_BAD_OPTION = -12,
    PACFEC_POLARITY_NEEDS_CRC = -13,
    PACFEC_DEADLINE_TOO_SHORT = -14,
    PACFEC_EMPTY_PAYLOAD = -15,
    PACFEC_PAYLOAD_TOO_LONG = -16,
    PACFEC_WRONG_INPUT = -17 /* The receiver was made for another kind of sample. */
};

/* A sentence about a status; never null. */
const char *pacfec_status_text(pacfec_status status);

/* ---- Memory ---- */

/* Declares suitably aligned memory: static PACFEC_MEMORY(name, PACFEC_FANO_BYTES(128));
 * Any other memory serves if its address is a multiple of 8. It may hold anything at first. */
#ifdef __cplusplus
#define PACFEC_MEMORY(name, bytes) uint64_t name alignas(8)[((bytes) + 7) / 8]
#else
#define PACFEC_MEMORY(name, bytes) _Alignas(8) uint64_t name[((bytes) + 7) / 8]
#endif

/* The memory for any one code. With a vector unit a code has more tables. */
#if UINTPTR_MAX > 0xFFFFFFFFu || defined(__x86_64__) || defined(__aarch64__) || \
    defined(__i386__) || defined(_M_IX86) || defined(__wasm__)
#define PACFEC_CODE_BYTES 6128u
#else
#define PACFEC_CODE_BYTES 896u
#endif

/* The memory for a decoder of codes up to block length n, with lists up to size l.
 * A decoder serves every kind of decoding that its memory is large enough for. */
#define PACFEC_FANO_BYTES(n) (400u + 14u * (size_t)(n))
#define PACFEC_LIST_BYTES(n, l) \
    (352u + 2u * (size_t)(n) + (9u * (size_t)(n) / 4u + 24u) * (l) + ((size_t)(l) + 7u) / 8u * 1024u)
#define PACFEC_HYBRID_BYTES(n, l) \
    (PACFEC_FANO_BYTES(n) > PACFEC_LIST_BYTES(n, l) ? PACFEC_FANO_BYTES(n) : PACFEC_LIST_BYTES(n, l))
#if defined(__x86_64__) || defined(_M_X64)
#define PACFEC_BATCH_BYTES(n) (PACFEC_FANO_BYTES(n) + 64u + 208u * (size_t)(n))
#else
#define PACFEC_BATCH_BYTES(n) (PACFEC_FANO_BYTES(n) + 64u + 64u * (size_t)(n))
#endif

/* ---- Codes ---- */

enum {
    PACFEC_LENGTH_FULL = 0,
    PACFEC_LENGTH_SHORTENED = 1,
    PACFEC_LENGTH_PUNCTURED = 2,
    PACFEC_LENGTH_REPEATED = 3,
    PACFEC_INTERLEAVED = 0x100 /* Added to one of those, from table version 2. */
};

/* Also added to those: the Fano decoder's threshold step, from 1 to 64 LLR units. It is 6 without. */
#define PACFEC_THRESHOLD_STEP(units) ((uint32_t)(units) << 16)

/* All that sender and receiver must share. `pacfec emit CODE --lang c` writes one. */
typedef struct pacfec_table {
    uint32_t version; /* 1 or 2 */
    uint32_t n;
    const uint8_t *profile; /* n / 8 bytes */
    const uint8_t *bias;    /* n bytes */
    const char *taps;       /* such as "1011011" */
    uint32_t length_kind;
    uint32_t sent_bits;
    uint32_t crc_width; /* With no CRC, this and the next two are 0. */
    uint32_t crc_polynomial;
    uint32_t crc_initial;
    uint32_t systematic_bytes; /* 0 unless the code is systematic. */
    const uint8_t *systematic;
} pacfec_table;

typedef struct pacfec_code pacfec_code;

/* Checks a table and builds its code in `memory`. That memory and any systematic array must stay
 * where they are, unchanged, while the code is in use; the rest of the table need not.
 * A bad table ends any code that the memory held before. */
PACFEC_MUST_USE pacfec_status pacfec_code_init(void *memory, size_t memory_bytes,
                                               const pacfec_table *table, const pacfec_code **code);

typedef struct pacfec_sizes {
    uint32_t n;
    uint32_t k; /* The payload and the CRC. */
    uint32_t payload_bits;
    uint32_t payload_bytes;
    uint32_t sent_bits; /* Also the number of LLRs. */
    uint32_t sent_bytes;
} pacfec_sizes;

/* An emitted table has these as macros too. */
PACFEC_MUST_USE pacfec_status pacfec_code_sizes(const pacfec_code *code, pacfec_sizes *sizes);

PACFEC_MUST_USE pacfec_status pacfec_encode(const pacfec_code *code, const uint8_t *payload,
                                            size_t payload_bytes, uint8_t *frame,
                                            size_t frame_bytes);

/* For a radio that sends the lowest bit of each byte first. The payload's bytes are as ever. */
PACFEC_MUST_USE pacfec_status pacfec_encode_lsb_first(const pacfec_code *code,
                                                      const uint8_t *payload, size_t payload_bytes,
                                                      uint8_t *frame, size_t frame_bytes);

/* Counts the LLRs whose sign is against the payload's frame: a measure of link quality. */
PACFEC_MUST_USE pacfec_status pacfec_corrected_bits(const pacfec_code *code, const int8_t *llrs,
                                                    size_t llr_count, const uint8_t *payload,
                                                    size_t payload_bytes, uint32_t *corrected);

/* ---- LLRs ---- */

enum {
    PACFEC_LLR_UNITS_PER_NAT = 4,
    PACFEC_LLR_ERASED = 0,
    PACFEC_LLR_CERTAIN_ZERO = 127,
    PACFEC_LLR_CERTAIN_ONE = -127
};

/* Makes LLRs from `scale` times each value: a scale of 1 for true LLRs, 2 / variance for BPSK
 * samples, a negative one for the opposite sign convention. NaN is erased; infinity is certain.
 * No other function uses floating point. */
PACFEC_MUST_USE pacfec_status pacfec_quantise(const float *values, size_t count, float scale,
                                              int8_t *llrs);

enum {
    PACFEC_GAIN_LIMITER = 1, /* Clips the largest samples, against impulse noise. */
    PACFEC_GAIN_INVERTED = 2, /* The samples have the opposite sign. */
    /* Finds the frame's centre, so `top` no longer matters. It needs about as many ones as zeros,
     * which an interleaved code's whitening gives. */
    PACFEC_GAIN_AUTO_OFFSET = 4
};

/* Each makes LLRs from one frame of samples of any gain, with any sum of the options above.
 * Signed samples are positive for 0. Unsigned ones run from 0 for a sure 0 to `top` for a sure 1.
 * All use only integers. */
PACFEC_MUST_USE pacfec_status pacfec_auto_gain_i8(const pacfec_code *code, const int8_t *samples,
                                                  size_t count, uint32_t options, int8_t *llrs);
PACFEC_MUST_USE pacfec_status pacfec_auto_gain_i16(const pacfec_code *code, const int16_t *samples,
                                                   size_t count, uint32_t options, int8_t *llrs);
PACFEC_MUST_USE pacfec_status pacfec_auto_gain_f32(const pacfec_code *code, const float *samples,
                                                   size_t count, uint32_t options, int8_t *llrs);
PACFEC_MUST_USE pacfec_status pacfec_auto_gain_u8(const pacfec_code *code, const uint8_t *samples,
                                                  size_t count, uint8_t top, uint32_t options,
                                                  int8_t *llrs);
PACFEC_MUST_USE pacfec_status pacfec_auto_gain_u16(const pacfec_code *code, const uint16_t *samples,
                                                   size_t count, uint16_t top, uint32_t options,
                                                   int8_t *llrs);

#define PACFEC_MAX_COPIES 16u

/* As those, for up to PACFEC_MAX_COPIES copies of one frame that lie end to end, each with its own
 * gain and noise. `count` is of all their samples; the LLRs are those of one frame. Give hard bits
 * as 1 for 0 and -1 for 1. Of just two copies, noise can pass for the better one: if their sum
 * fails its CRC, try each alone. */
PACFEC_MUST_USE pacfec_status pacfec_combine_i8(const pacfec_code *code, const int8_t *samples,
                                                size_t count, uint32_t options, int8_t *llrs);
PACFEC_MUST_USE pacfec_status pacfec_combine_i16(const pacfec_code *code, const int16_t *samples,
                                                 size_t count, uint32_t options, int8_t *llrs);
PACFEC_MUST_USE pacfec_status pacfec_combine_f32(const pacfec_code *code, const float *samples,
                                                 size_t count, uint32_t options, int8_t *llrs);
PACFEC_MUST_USE pacfec_status pacfec_combine_u8(const pacfec_code *code, const uint8_t *samples,
                                                size_t count, uint8_t top, uint32_t options,
                                                int8_t *llrs);
PACFEC_MUST_USE pacfec_status pacfec_combine_u16(const pacfec_code *code, const uint16_t *samples,
                                                 size_t count, uint16_t top, uint32_t options,
                                                 int8_t *llrs);

/* ---- Decoders ---- */

#define PACFEC_DEFAULT_BUDGET 1000000u
#define PACFEC_MAX_LIST_SIZE 262144u

typedef struct pacfec_decoder pacfec_decoder;

/* Written unless the status is negative. Pass null if it is not wanted. */
typedef struct pacfec_report {
    uint32_t visits;   /* The Fano search's; 0 from the list decoder. */
    uint32_t metric;   /* The sum of |LLR| over the corrected bits; 0 after giving up. */
    uint32_t verified; /* 1 if the payload passed a CRC, else 0. */
} pacfec_report;

/* Makes a decoder in `memory`, which must then stay where it is and be left alone. */
PACFEC_MUST_USE pacfec_status pacfec_decoder_init(void *memory, size_t memory_bytes,
                                                  pacfec_decoder **decoder);

/* A Fano search of at most `budget` visits. A frame needs at least about n. With a CRC, a word
 * that passes may cost up to 4n more visits, to rule out inverted signs. */
PACFEC_MUST_USE pacfec_status pacfec_fano_decode(pacfec_decoder *decoder, const pacfec_code *code,
                                                 const int8_t *llrs, size_t llr_count,
                                                 uint32_t budget, uint8_t *payload,
                                                 size_t payload_bytes, pacfec_report *report);

/* Adds `more` visits to the budget of the search that just ended in PACFEC_BUDGET_EXHAUSTED. The result is
 * that of one search with the whole budget. Any other decode ends the suspended search. */
PACFEC_MUST_USE pacfec_status pacfec_fano_resume(pacfec_decoder *decoder, const pacfec_code *code,
                                                 uint32_t more, uint8_t *payload,
                                                 size_t payload_bytes, pacfec_report *report);

/* The best of `list_size` candidates that passes the code's CRC, if it has one. */
PACFEC_MUST_USE pacfec_status pacfec_list_decode(pacfec_decoder *decoder, const pacfec_code *code,
                                                 const int8_t *llrs, size_t llr_count,
                                                 uint32_t list_size, uint8_t *payload,
                                                 size_t payload_bytes, pacfec_report *report);

/* A Fano search, then a list decode if that ran out of budget or failed the CRC. */
PACFEC_MUST_USE pacfec_status pacfec_hybrid_decode(pacfec_decoder *decoder, const pacfec_code *code,
                                                   const int8_t *llrs, size_t llr_count,
                                                   uint32_t budget, uint32_t list_size,
                                                   uint8_t *payload, size_t payload_bytes,
                                                   pacfec_report *report);

/* As pacfec_fano_decode for each of `frames` frames that lie end to end, and faster on a vector
 * unit. It needs PACFEC_BATCH_BYTES. It returns PACFEC_OK even if it gave up on frames: `statuses`
 * has one for each, and so has `reports` unless it is null. No search can be resumed. */
PACFEC_MUST_USE pacfec_status pacfec_batch_decode(pacfec_decoder *decoder, const pacfec_code *code,
                                                  const int8_t *llrs, size_t llr_count,
                                                  uint32_t budget, uint8_t *payloads,
                                                  size_t payload_bytes, pacfec_status *statuses,
                                                  pacfec_report *reports, size_t frames);

/* ---- Hard bits, evidence and polarity ---- */

enum {
    PACFEC_HARD_BITS = 1,       /* The data are sent_bytes of packed bits, not sent_bits LLRs. */
    PACFEC_EITHER_POLARITY = 2, /* Deliver an inverted frame too. The code must have a CRC. */
    PACFEC_LSB_FIRST = 4,       /* With hard bits: each byte starts with its lowest bit. */
    /* With hard bits: sent_bytes more follow them, packed alike, in which a 1 marks a bit as missing
     * or jammed. `bytes` counts both. */
    PACFEC_ERASURES = 8
};

/* One frame from a radio, and what to accept. */
typedef struct pacfec_received {
    const void *data;
    size_t bytes;
    uint32_t options;      /* Any sum of those above. */
    uint32_t min_evidence; /* In bits, as pacfec_evidence counts them. */
} pacfec_received;

/* Written unless the status is negative. Pass null if it is not wanted. */
typedef struct pacfec_reception {
    pacfec_report report;
    uint32_t inverted; /* 1 if the frame arrived with every sign inverted, else 0. */
} pacfec_reception;

/* As the three decode functions. To pause a search for evidence or either polarity, use slices. */
PACFEC_MUST_USE pacfec_status pacfec_fano_receive(pacfec_decoder *decoder, const pacfec_code *code,
                                                  const pacfec_received *frame, uint32_t budget,
                                                  uint8_t *payload, size_t payload_bytes,
                                                  pacfec_reception *reception);
PACFEC_MUST_USE pacfec_status pacfec_list_receive(pacfec_decoder *decoder, const pacfec_code *code,
                                                  const pacfec_received *frame, uint32_t list_size,
                                                  uint8_t *payload, size_t payload_bytes,
                                                  pacfec_reception *reception);
PACFEC_MUST_USE pacfec_status pacfec_hybrid_receive(pacfec_decoder *decoder,
                                                    const pacfec_code *code,
                                                    const pacfec_received *frame, uint32_t budget,
                                                    uint32_t list_size, uint8_t *payload,
                                                    size_t payload_bytes,
                                                    pacfec_reception *reception);

/* The whole bits of evidence that the frame holds this payload and is not noise. If the noise's signs
 * are fair and independent, any payload has E bits or more with a chance of at most 2^-E. Noise with
 * an offset, a tone or a preamble has no such signs, and can pass far more often. */
PACFEC_MUST_USE pacfec_status pacfec_evidence(const pacfec_code *code, const pacfec_received *frame,
                                              const uint8_t *payload, size_t payload_bytes,
                                              uint32_t *bits);

/* ---- Deadlines ---- */

/* A budget in visits bounds the time only loosely, since a few visits are very dear. Work is charged
 * for what a search computes, in units that are the same on every core, and so are the results.
 * Each of these is the function without `_within`, with a budget in work. */
PACFEC_MUST_USE pacfec_status pacfec_fano_receive_within(pacfec_decoder *decoder,
                                                         const pacfec_code *code,
                                                         const pacfec_received *frame, uint32_t work,
                                                         uint8_t *payload, size_t payload_bytes,
                                                         pacfec_reception *reception);
PACFEC_MUST_USE pacfec_status pacfec_hybrid_receive_within(pacfec_decoder *decoder,
                                                           const pacfec_code *code,
                                                           const pacfec_received *frame,
                                                           uint32_t work, uint32_t list_size,
                                                           uint8_t *payload, size_t payload_bytes,
                                                           pacfec_reception *reception);
PACFEC_MUST_USE pacfec_status pacfec_batch_decode_within(pacfec_decoder *decoder,
                                                         const pacfec_code *code, const int8_t *llrs,
                                                         size_t llr_count, uint32_t work,
                                                         uint8_t *payloads, size_t payload_bytes,
                                                         pacfec_status *statuses,
                                                         pacfec_report *reports, size_t frames);

/* pacfec_fano_receive in slices: begin, then poll until the status is not PACFEC_PENDING. The result
 * is that of the one call. Any other decode ends the search. */
PACFEC_MUST_USE pacfec_status pacfec_fano_begin(pacfec_decoder *decoder, const pacfec_code *code,
                                                const pacfec_received *frame, uint32_t budget);
PACFEC_MUST_USE pacfec_status pacfec_fano_begin_within(pacfec_decoder *decoder,
                                                       const pacfec_code *code,
                                                       const pacfec_received *frame, uint32_t work);

/* Spends one slice of `work`. Give it the same frame each time, unchanged. Only the last slice writes
 * the payload and the reception. */
PACFEC_MUST_USE pacfec_status pacfec_fano_poll(pacfec_decoder *decoder, const pacfec_code *code,
                                               const pacfec_received *frame, uint32_t work,
                                               uint8_t *payload, size_t payload_bytes,
                                               pacfec_reception *reception);

/* The work that pacfec_fano_* has spent on its frame; 0 after any other decode. */
PACFEC_MUST_USE pacfec_status pacfec_fano_work(const pacfec_decoder *decoder, uint32_t *work);

enum {
    PACFEC_CORE_THIS = 0, /* The one that the library was built for; PACFEC_BAD_OPTION on a PC. */
    PACFEC_CORE_M0 = 1,
    PACFEC_CORE_M3 = 2,
    PACFEC_CORE_M4 = 3,
    PACFEC_CORE_M7 = 4,
    PACFEC_CORE_M33 = 5,
    PACFEC_CORE_M33_WITHOUT_DSP = 6,
    PACFEC_CORE_RV32 = 7
};

enum {
    PACFEC_CALL_ENCODE = 1,
    PACFEC_CALL_GAIN = 2, /* pacfec_auto_gain_*, with any options */
    PACFEC_CALL_FANO = 3,
    PACFEC_CALL_LIST = 4,
    PACFEC_CALL_HYBRID = 5,
    PACFEC_CALL_BATCH = 6,
    PACFEC_CALL_SLICE = 7 /* pacfec_fano_begin or pacfec_fano_poll */
};

enum {
    PACFEC_SAMPLES_NONE = 0,
    PACFEC_SAMPLES_I8 = 1,
    PACFEC_SAMPLES_I16 = 2,
    PACFEC_SAMPLES_F32 = 3,
    PACFEC_SAMPLES_U8 = 4,
    PACFEC_SAMPLES_U16 = 5
};

enum { PACFEC_BUDGET_IN_VISITS = 0x100 };

/* A call to price. Leave at 0 what it does not have. */
typedef struct pacfec_call {
    uint32_t core;
    uint32_t kind;
    uint32_t options; /* The frame's, and PACFEC_BUDGET_IN_VISITS unless the budget is in work. */
    uint32_t samples; /* For the gain. With a whole decode, the gain before it is counted too. */
    uint32_t list_size;
    uint32_t frames; /* Of a batch. */
} pacfec_call;

/* The most instructions that the call can take with this budget, on any frame. The manual's firmware
 * page says which compilers that holds for. */
PACFEC_MUST_USE pacfec_status pacfec_worst_case(const pacfec_code *code, const pacfec_call *call,
                                                uint32_t budget, uint64_t *instructions);

/* The most work whose worst case fits, for Fano, the hybrid, a batch or a slice: what `--deadline`
 * finds. PACFEC_DEADLINE_TOO_SHORT if that could not decode a frame. */
PACFEC_MUST_USE pacfec_status pacfec_most_work(const pacfec_code *code, const pacfec_call *call,
                                               uint64_t instructions, uint32_t *work);

/* ---- Packets ---- */

/* A program links the tables of only the rate that it names. */
typedef struct pacfec_rate pacfec_rate;
extern const pacfec_rate pacfec_rate_1_2;
extern const pacfec_rate pacfec_rate_3_4;

#define PACFEC_MAX_PAYLOAD 255u

/* A link's settings, such as: static const pacfec_link LINK = {&pacfec_rate_1_2, 32, 0, 0}; */
typedef struct pacfec_link {
    const pacfec_rate *rate; /* The same at both ends. */
    uint32_t max_payload;    /* In bytes, from 1 to PACFEC_MAX_PAYLOAD. */
    uint32_t options;        /* 0, or PACFEC_LSB_FIRST for the packed bytes sent and received. */
    uint32_t work;           /* The most for one packet's search; 0 for the usual. */
} pacfec_link;

/* Enough for a packet with n bytes of payload, at any rate. */
#define PACFEC_AIR_BYTES(n) (2u * (size_t)(n) + 21u)

/* Writes all that follows the radio's preamble: sync word, header and body. */
PACFEC_MUST_USE pacfec_status pacfec_link_send(const pacfec_link *link, const uint8_t *payload,
                                               size_t payload_bytes, uint8_t *air,
                                               size_t air_capacity, size_t *air_bytes);

typedef struct pacfec_layout {
    uint32_t air_bytes;  /* The whole packet. It never falls as the payload grows. */
    uint32_t head_bytes; /* The sync word and the header. */
    uint32_t sync_bytes;
    uint8_t sync_word[8]; /* The first bit on top, whatever the link's bit order. */
} pacfec_layout;

PACFEC_MUST_USE pacfec_status pacfec_link_layout(const pacfec_link *link, size_t payload_bytes,
                                                 pacfec_layout *layout);

/* A stream has one sample or one packed bit for each sent bit. Gain, offset and polarity are found,
 * so unsigned samples need only fit: widen 8 bits to int16_t, or flip the top one of 16. */
enum { PACFEC_INPUT_BITS = 1, PACFEC_INPUT_INTEGERS = 2, PACFEC_INPUT_FLOATS = 3 };

/* The least memory for a receiver of payloads up to n bytes, at any rate. What it gets beyond that
 * holds samples for a slow main loop: two bytes a sample, or one for eight bits. */
#define PACFEC_BIT_RECEIVER_BYTES(n) \
    (PACFEC_CODE_BYTES + PACFEC_FANO_BYTES((n) > 12 ? 512 : 256) + 1632u + 2u * (size_t)(n))
#define PACFEC_RECEIVER_BYTES(n) (PACFEC_BIT_RECEIVER_BYTES(n) + 1408u + 29u * (size_t)(n))

typedef struct pacfec_receiver pacfec_receiver;

/* Makes a receiver in `memory`, which must then stay where it is and be left alone. `link` need not. */
PACFEC_MUST_USE pacfec_status pacfec_link_init(void *memory, size_t memory_bytes,
                                               const pacfec_link *link, uint32_t input,
                                               pacfec_receiver **receiver);

/* A packet that passed its CRC. */
typedef struct pacfec_packet {
    uint64_t position; /* Of the sync word's first sample or bit in the stream, from 0. */
    uint32_t inverted; /* 1 if a sent 0 was the lower sample, or arrived as bit 1; else 0. */
    uint32_t air_bits;
    uint32_t corrected_bits; /* Those of air_bits that arrived wrong: the link's quality. */
    uint32_t work;           /* What its search cost. */
    uint32_t payload_bytes;
    uint8_t payload[PACFEC_MAX_PAYLOAD];
} pacfec_packet;

/* Each takes from the front of the `*count` values at `*samples`, and moves both past what it took.
 * It returns PACFEC_OK with a packet, or PACFEC_NO_PACKET once it has taken them all. It never drops
 * a packet for want of time, and the packets are the same however the stream is cut.
 *     while (pacfec_link_receive_i16(receiver, &samples, &count, &packet) == PACFEC_OK) ... */
PACFEC_MUST_USE pacfec_status pacfec_link_receive_bits(pacfec_receiver *receiver,
                                                       const uint8_t **bytes, size_t *count,
                                                       pacfec_packet *packet);
PACFEC_MUST_USE pacfec_status pacfec_link_receive_i8(pacfec_receiver *receiver,
                                                     const int8_t **samples, size_t *count,
                                                     pacfec_packet *packet);
PACFEC_MUST_USE pacfec_status pacfec_link_receive_i16(pacfec_receiver *receiver,
                                                      const int16_t **samples, size_t *count,
                                                      pacfec_packet *packet);
PACFEC_MUST_USE pacfec_status pacfec_link_receive_f32(pacfec_receiver *receiver,
                                                      const float **samples, size_t *count,
                                                      pacfec_packet *packet);

/* The same in two halves, each with a bound. A push only stores, at a fixed cost a sample, and suits
 * an interrupt. What the polls have not reached in time is overwritten, and counted. No call may
 * interrupt another on one receiver: mask that interrupt around each poll. */
PACFEC_MUST_USE pacfec_status pacfec_link_push_bits(pacfec_receiver *receiver, const uint8_t *bytes,
                                                    size_t count);
PACFEC_MUST_USE pacfec_status pacfec_link_push_i8(pacfec_receiver *receiver, const int8_t *samples,
                                                  size_t count);
PACFEC_MUST_USE pacfec_status pacfec_link_push_i16(pacfec_receiver *receiver, const int16_t *samples,
                                                   size_t count);
PACFEC_MUST_USE pacfec_status pacfec_link_push_f32(pacfec_receiver *receiver, const float *samples,
                                                   size_t count);

/* Searches and decodes for one slice of `work`. It returns PACFEC_OK with a packet, PACFEC_PENDING or
 * PACFEC_NO_PACKET. */
PACFEC_MUST_USE pacfec_status pacfec_link_poll(pacfec_receiver *receiver, uint32_t work,
                                               pacfec_packet *packet);

/* Says that the radio matched and swallowed the sync word's first `bits`, a multiple of 8. What is
 * pushed next follows them, and is not inverted. */
PACFEC_MUST_USE pacfec_status pacfec_link_sync_matched(pacfec_receiver *receiver, uint32_t bits);

typedef struct pacfec_counters {
    uint64_t samples; /* Taken in; bits, for packed input. */
    uint64_t packets;
    uint64_t failed_headers;  /* Clear sync words with no readable header. */
    uint64_t failed_bodies;   /* Headers whose body did not decode, or failed its CRC. */
    uint64_t too_long;        /* Headers with a length above max_payload. */
    uint64_t dropped;         /* Headers given up for want of room or time. */
    uint64_t skipped_samples; /* Overwritten before they were searched. */
    uint64_t unfinished;      /* Headers that now wait for their samples or their search. */
} pacfec_counters;

PACFEC_MUST_USE pacfec_status pacfec_link_counters(const pacfec_receiver *receiver,
                                                   pacfec_counters *counters);

enum {
    PACFEC_LINK_SEND = 1,  /* The longest payload; the amount does not matter. */
    PACFEC_LINK_PUSH = 2,  /* The amount is of samples, or bits. */
    PACFEC_LINK_POLL = 3,  /* The amount is the slice's work. */
    PACFEC_LINK_PACKET = 4 /* Decoding the longest packet with the link's work; likewise no amount. */
};

/* The most instructions that one of those takes on a PACFEC_CORE_*. */
PACFEC_MUST_USE pacfec_status pacfec_link_worst_case(const pacfec_link *link, uint32_t input,
                                                     uint32_t core, uint32_t kind, uint32_t amount,
                                                     uint64_t *instructions);

/* The most work that fits: a slice's for PACFEC_LINK_POLL, and the link's for PACFEC_LINK_PACKET. */
PACFEC_MUST_USE pacfec_status pacfec_link_most_work(const pacfec_link *link, uint32_t input,
                                                    uint32_t core, uint32_t kind,
                                                    uint64_t instructions, uint32_t *work);

#ifdef __cplusplus
}
#endif

#endif
