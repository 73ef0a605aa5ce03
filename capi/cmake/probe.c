/* Leaves in its object, and in its preprocessed text, the name of the build that suits the compiler. */
#include "pacfec_target.h"

#define TEXT(name) #name
#define EXPANDED(name) TEXT(name)

const char pacfec_probe[] = EXPANDED(PACFEC_TARGET);
