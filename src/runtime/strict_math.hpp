// Stops the build unless each floating-point operation is rounded as it is written, which every proof assumes.
#pragma once

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    defined(__NO_SIGNED_ZEROS__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "pathwarp's proofs are false under -ffast-math or any part of it; remove the flag from pathwarp's sources"
#endif

#if defined(__FLT_EVAL_METHOD__) && __FLT_EVAL_METHOD__ != 0 && __FLT_EVAL_METHOD__ != 16
#error "pathwarp's proofs need doubles to be rounded after each operation; on x86, compile with -mfpmath=sse"
#endif

static_assert(sizeof(0.1) == sizeof(double), "pathwarp cannot be built with -fsingle-precision-constant");
