/* A program that links pacfec still gets its own C library's maths. */
#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "pacfec.h"

int main(void) {
    volatile float phase = 7;
    volatile double cube = 27, negative = -1;
    if (!pacfec_status_text(PACFEC_OK) || fmodf(phase, 6) != 1 || fabs(cbrt(cube) - 3) > 1e-9) return 1;
    errno = 0;
    if (!isnan(sqrt(negative))) return 1;
#if defined(__GLIBC__) && !defined(RUST_MATHS) /* newlib-nano leaves errno alone. */
    if (errno != EDOM) return 1;
#endif
    puts("all checks passed");
    return 0;
}
