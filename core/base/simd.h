/* A kernel is written once as a plain loop, and compiled twice: for AVX2, and for any processor. */
#ifndef DP_SIMD_H
#define DP_SIMD_H

/* Marks the loop, so that each twin gets a copy of its own to vectorise. */
#define DP_KERNEL static inline __attribute__((always_inline))

/* Defines `void name parameters`, which runs `kernel arguments` in the form that suits the processor. */
#if defined(__x86_64__)
#define DP_DISPATCH(name, kernel, parameters, arguments)                                                               \
    __attribute__((target("avx2,fma,bmi"))) static void name##_avx2 parameters {                                       \
        kernel arguments;                                                                                              \
    }                                                                                                                  \
    static void name parameters {                                                                                      \
        if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi")) {        \
            name##_avx2 arguments;                                                                                     \
        } else {                                                                                                       \
            kernel arguments;                                                                                          \
        }                                                                                                              \
    }
#else
#define DP_DISPATCH(name, kernel, parameters, arguments)                                                               \
    static void name parameters {                                                                                      \
        kernel arguments;                                                                                              \
    }
#endif

#endif
