/* Start-up for QEMU's Cortex-M boards. newlib's own does the rest, and prints by semihosting. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern char stack_top[], data_start[], data_end[], data_in_flash[];
void _start(void);

static void reset(void) {
#ifdef __ARM_FP
    *(volatile uint32_t *)0xE000ED88 |= 0xFu << 20; /* Turn the FPU on. */
    __asm__ volatile("dsb; isb");
#endif
    memcpy(data_start, data_in_flash, (size_t)(data_end - data_start));
    _start();
}

static void fault(void) { _Exit(EXIT_FAILURE); }

__attribute__((section(".vectors"), used)) static const struct {
    char *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};
