/* PAC codes for short packets: the C interface of pac-fec. Link with libpacfec.a.
 *
 * The library never allocates, aborts or keeps global state. Threads may share a code; each needs
 * its own decoder.
 *
 * Bits are packed: the first is the most significant bit of the first byte.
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

/* Zero is success. Positive: the decoder gave up on this frame and zeroed the payload.
 * Negative: the call was wrong and no output was written. Later versions may add values. */
typedef int32_t pacfec_status;
enum {
    PACFEC_OK = 0,
    PACFEC_BUDGET_EXHAUSTED = 1, /* pacfec_fano_resume can continue the search. */
    PACFEC_CRC_MISMATCH = 2,
    PACFEC_SILENT = 3,   /* Too many LLRs are zero for a CRC to mean anything. */
    PACFEC_INVERTED = 4, /* The frame fits the code better with its signs inverted. */
    PACFEC_WEAK_EVIDENCE = 5, /* The word has less evidence than was asked for. */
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
    PACFEC_POLARITY_NEEDS_CRC = -13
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
#define PACFEC_CODE_BYTES 5568u
#else
#define PACFEC_CODE_BYTES 896u
#endif

/* The memory for a decoder of codes up to block length n, with lists up to size l.
 * A decoder serves every kind of decoding that its memory is large enough for. */
#define PACFEC_FANO_BYTES(n) (352u + 14u * (size_t)(n))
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
    PACFEC_GAIN_INVERTED = 2 /* The samples have the opposite sign. */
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

/* Adds `more` to the budget of the search that just ended in PACFEC_BUDGET_EXHAUSTED. The result is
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
    PACFEC_HARD_BITS = 1,      /* The data are sent_bytes of packed bits, not sent_bits LLRs. */
    PACFEC_EITHER_POLARITY = 2 /* Deliver an inverted frame too. The code must have a CRC. */
};

/* One frame from a radio, and what to accept. */
typedef struct pacfec_received {
    const void *data;
    size_t bytes;
    uint32_t options;      /* Any sum of those above. */
    uint32_t min_evidence; /* In bits: noise passes with a probability of at most 2^-min_evidence. */
} pacfec_received;

/* Written unless the status is negative. Pass null if it is not wanted. */
typedef struct pacfec_reception {
    pacfec_report report;
    uint32_t inverted; /* 1 if the frame arrived with every sign inverted, else 0. */
} pacfec_reception;

/* As the three decode functions. A search for either polarity or for evidence cannot be resumed. */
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

/* The whole bits of evidence that the frame holds this payload and is not noise. With random signs,
 * the chance that any payload has E bits or more is at most 2^-E. */
PACFEC_MUST_USE pacfec_status pacfec_evidence(const pacfec_code *code, const pacfec_received *frame,
                                              const uint8_t *payload, size_t payload_bytes,
                                              uint32_t *bits);

#ifdef __cplusplus
}
#endif

#endif
