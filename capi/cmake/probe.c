/* Leaves in its object the Rust target that suits this compiler and these flags. */
#if defined(__ARM_PCS_VFP)
#define EABI "eabihf"
#else
#define EABI "eabi"
#endif

#if defined(__ARM_ARCH_6M__)
#define TARGET "thumbv6m-none-eabi"
#elif defined(__ARM_ARCH_7M__)
#define TARGET "thumbv7m-none-eabi"
#elif defined(__ARM_ARCH_7EM__)
#define TARGET "thumbv7em-none-" EABI
#elif defined(__ARM_ARCH_8M_BASE__)
#define TARGET "thumbv8m.base-none-eabi"
#elif defined(__ARM_ARCH_8M_MAIN__) || defined(__ARM_ARCH_8_1M_MAIN__)
#define TARGET "thumbv8m.main-none-" EABI

#elif defined(__linux__) && !defined(__ANDROID__)
#if defined(__x86_64__) && defined(__ILP32__)
#define TARGET "x86_64-unknown-linux-gnux32"
#elif defined(__x86_64__)
#define TARGET "x86_64-unknown-linux-gnu"
#elif defined(__i386__)
#define TARGET "i686-unknown-linux-gnu"
#elif defined(__AARCH64EL__) && !defined(__ILP32__)
#define TARGET "aarch64-unknown-linux-gnu"
#elif defined(__ARMEL__) && __ARM_ARCH >= 7
#define TARGET "armv7-unknown-linux-gnu" EABI
#elif defined(__ARMEL__) && __ARM_ARCH == 6
#define TARGET "arm-unknown-linux-gnu" EABI
#endif

#elif defined(__riscv) && __riscv_xlen == 32 && !defined(__riscv_32e)
#if defined(__riscv_float_abi_single) && defined(__riscv_atomic) && defined(__riscv_compressed)
#define TARGET "riscv32imafc-unknown-none-elf"
#elif !defined(__riscv_float_abi_soft)
#elif !defined(__riscv_mul) || !defined(__riscv_compressed)
#define TARGET "riscv32i-unknown-none-elf"
#elif defined(__riscv_atomic)
#define TARGET "riscv32imac-unknown-none-elf"
#else
#define TARGET "riscv32imc-unknown-none-elf"
#endif
#endif

#ifndef TARGET
#define TARGET ""
#endif

/* Armv8-M may lack the packed instructions, and its Rust target does not say. */
#if defined(__ARM_FEATURE_DSP)
#define FEATURES "arm-dsp"
#else
#define FEATURES ""
#endif

const char pacfec_probe[] = "pacfec[" TARGET "," FEATURES "]";
