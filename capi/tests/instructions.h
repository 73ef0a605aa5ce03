/* Counts instructions on a Cortex-M under QEMU, whose clock then advances evenly with them. */
#pragma once

#include "check.h"

#if defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
#define COUNTS_INSTRUCTIONS 1
#define PRICED_CORE PACFEC_CORE_THIS

static volatile uint32_t *const systick = (volatile uint32_t *)0xE000E010;
static uint32_t started, ticks_a_million;

static inline void start_counting(void) { started = systick[2]; }
static inline uint32_t ticks(void) { return (started - systick[2]) & 0xFFFFFF; }

/* Since the start, to within a tick: 63 at most. */
static inline uint64_t instructions(void) {
    uint32_t passed = ticks();
    return (uint64_t)passed * 1000000 / ticks_a_million;
}

static inline void calibrate(void) {
    uint32_t turns = 500000;
    systick[1] = 0xFFFFFF, systick[2] = 0, systick[0] = 5;
    start_counting();
    __asm__ volatile(".syntax unified\n1: subs %0, #1\nbne 1b" : "+l"(turns) : : "cc");
    ticks_a_million = ticks();
    CHECK(ticks_a_million >= 15000);
}
#else
#define COUNTS_INSTRUCTIONS 0
#define PRICED_CORE PACFEC_CORE_M4

static inline void start_counting(void) {}
static inline uint64_t instructions(void) { return 0; }
static inline void calibrate(void) {}
#endif

/* The largest share of its bound that a call has taken, in percent. */
static unsigned closest;

/* Makes a call, and where instructions are counted holds it to a bound. */
#define WITHIN(bound, call) \
    do { \
        start_counting(); \
        call; \
        uint64_t taken = instructions(); \
        if (taken > (bound)) printf("%lu instructions of %lu\n", (unsigned long)taken, (unsigned long)(bound)); \
        CHECK(taken <= (bound)); \
        if (100 * taken / (bound) > closest) closest = (unsigned)(100 * taken / (bound)); \
    } while (0)
