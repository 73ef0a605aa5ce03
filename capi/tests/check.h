/* What the test programs share. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pacfec.h"

#define CHECK(condition) check(condition, __FILE__, __LINE__, #condition)
#define OK(call) CHECK((call) == PACFEC_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline void check(int passed, const char *file, int line, const char *condition) {
    if (passed) return;
    printf("%s:%d: failed: %s\n", file, line, condition);
    exit(EXIT_FAILURE);
}

/* Seeded, and the same on every core. */
static inline uint32_t random_bits(int count) {
    static uint32_t state = 1;
    state = state * 747796405u + 2891336453u;
    return (state ^ state >> 16) * 277803737u >> (32 - count);
}

/* Nearly normal, with this deviation. */
static inline int noise(int deviation) {
    int sum = -510;
    for (int i = 0; i < 4; i++) sum += (int)random_bits(8);
    return sum * deviation / 148;
}

/* 1 for a packed 0, and -1 for a 1. */
static inline int sign_at(const uint8_t *bytes, size_t bit) {
    return bytes[bit / 8] >> (7 - bit % 8) & 1 ? -1 : 1;
}

static inline uint8_t reversed(uint8_t byte) {
    uint8_t result = 0;
    for (int bit = 0; bit < 8; bit++) result |= (uint8_t)((byte >> bit & 1) << (7 - bit));
    return result;
}
