/* Which build of the library suits this compiler and its flags: PACFEC_TARGET is PACFEC_FOR_ and
 * that build's name. CMake, pacfec.mk and PlatformIO all ask this file. Programs need not include it.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef PACFEC_TARGET_H
#define PACFEC_TARGET_H

#if defined(__ARMEB__) || defined(__AARCH64EB__) || (defined(__riscv) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__)
/* No build is big-endian. */
#elif defined(__ARM_PCS_VFP) && !defined(__ARM_FP)
/* A hard-float build uses the FPU. */

#elif defined(__ARM_ARCH_6M__) && !defined(__ARM_PCS_VFP)
#define PACFEC_TARGET PACFEC_FOR_m0
#elif defined(__ARM_ARCH_7M__) && !defined(__ARM_PCS_VFP)
#define PACFEC_TARGET PACFEC_FOR_m3
#elif defined(__ARM_ARCH_8M_BASE__) && !defined(__ARM_PCS_VFP)
#define PACFEC_TARGET PACFEC_FOR_m23

#elif defined(__ARM_ARCH_7EM__)
#if defined(__ARM_PCS_VFP)
#define PACFEC_TARGET PACFEC_FOR_m4_hard
#else
#define PACFEC_TARGET PACFEC_FOR_m4
#endif

#elif defined(__ARM_ARCH_8M_MAIN__) || defined(__ARM_ARCH_8_1M_MAIN__)
#if defined(__ARM_FEATURE_DSP) && defined(__ARM_PCS_VFP)
#define PACFEC_TARGET PACFEC_FOR_m33_hard
#elif defined(__ARM_FEATURE_DSP)
#define PACFEC_TARGET PACFEC_FOR_m33
#elif defined(__ARM_PCS_VFP)
#define PACFEC_TARGET PACFEC_FOR_m33_no_dsp_hard
#else
#define PACFEC_TARGET PACFEC_FOR_m33_no_dsp
#endif

#elif defined(__riscv) && !defined(__linux__)
/* Rust's M is the whole extension. A core with only Zmmul defines __riscv_mul, but cannot divide. */
#if __riscv_xlen != 32 || defined(__riscv_32e) || defined(__riscv_abi_rve)
#elif !defined(__riscv_div) || !defined(__riscv_compressed)
#if defined(__riscv_float_abi_soft)
#define PACFEC_TARGET PACFEC_FOR_rv32i
#endif
#elif defined(__riscv_float_abi_single) && defined(__riscv_atomic)
#define PACFEC_TARGET PACFEC_FOR_rv32imafc
#elif defined(__riscv_float_abi_soft) && defined(__riscv_atomic)
#define PACFEC_TARGET PACFEC_FOR_rv32imac
#elif defined(__riscv_float_abi_soft)
#define PACFEC_TARGET PACFEC_FOR_rv32imc
#endif

#elif defined(__linux__) && !defined(__ANDROID__) && (defined(__x86_64__) || defined(__i386__))
#if defined(__i386__)
#define PACFEC_TARGET PACFEC_FOR_linux_x86
#elif defined(__ILP32__)
#define PACFEC_TARGET PACFEC_FOR_linux_x32
#else
#define PACFEC_TARGET PACFEC_FOR_linux_x86_64
#endif

#elif defined(__linux__) && !defined(__ANDROID__) && (defined(__aarch64__) || defined(__arm__))
#if defined(__aarch64__) && !defined(__ILP32__)
#define PACFEC_TARGET PACFEC_FOR_linux_aarch64
#elif defined(__aarch64__) || __ARM_ARCH < 6
#elif __ARM_ARCH >= 7 && defined(__ARM_PCS_VFP)
#define PACFEC_TARGET PACFEC_FOR_linux_armv7_hard
#elif __ARM_ARCH >= 7
#define PACFEC_TARGET PACFEC_FOR_linux_armv7
#elif defined(__ARM_PCS_VFP)
#define PACFEC_TARGET PACFEC_FOR_linux_armv6_hard
#else
#define PACFEC_TARGET PACFEC_FOR_linux_armv6
#endif

/* Any other PC: rustc's own host will do, if that is the same kind. */
#elif defined(__unix__) || defined(__APPLE__) || defined(_WIN32)
#if defined(__x86_64__) || defined(_M_X64)
#define PACFEC_TARGET PACFEC_FOR_other_x86_64
#elif defined(__aarch64__) || defined(_M_ARM64)
#define PACFEC_TARGET PACFEC_FOR_other_aarch64
#elif defined(__LP64__)
#define PACFEC_TARGET PACFEC_FOR_other_64
#else
#define PACFEC_TARGET PACFEC_FOR_other_32
#endif
#endif

#ifndef PACFEC_TARGET
#define PACFEC_TARGET PACFEC_FOR_unknown
#endif

/* The build system defines the PACFEC_FOR_ macro of the library that it links, as 1. */
#ifdef PACFEC_CHECK_TARGET
#if !PACFEC_TARGET
#error "pacfec was chosen for another core or ABI than this file is compiled for. Put -mcpu, -march and -mfloat-abi in CMAKE_C_FLAGS, or in CFLAGS before pacfec.mk is included; or name the library in PACFEC_TARGET."
#endif
#endif

#endif
