// A float whose exponent cannot run out, for sums of products of weights such as exp(-5000). For *.isa.cpp files only.
// It does the work of log space, without a logarithm in each addition, and may be negative.
#pragma once

#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {

// The value is mantissa * kRadix^exponent. The exponent is a whole number, or -inf for zero.
struct WideFloat {
  static constexpr double kRadix = 0x1p256, kRootOfRadix = 0x1p128, kLogRadix = 256 * 0.6931471805599453;
  double mantissa = 0, exponent = -__builtin_inf();

  // Brings the mantissa within a factor of kRootOfRadix of 1, from within a factor of kRadix.
  static WideFloat of(double m, double e = 0) {
    if (m == 0) return {};
    if (__builtin_fabs(m) > kRootOfRadix) return {m / kRadix, e + 1};
    if (__builtin_fabs(m) < 1 / kRootOfRadix) return {m * kRadix, e - 1};
    return {m, e};
  }
  static WideFloat exp(double x) {
    const double e = __builtin_floor(x / kLogRadix + 0.5);
    return of(__builtin_exp(x - e * kLogRadix), e);
  }
  double log() const { return __builtin_log(mantissa) + exponent * kLogRadix; }
  // For a value that is known to be at most about 1.
  double narrowed() const { return exponent == 0 ? mantissa : exponent == -1 ? mantissa / kRadix : 0; }

  friend WideFloat operator*(WideFloat a, WideFloat b) { return of(a.mantissa * b.mantissa, a.exponent + b.exponent); }
  friend WideFloat operator/(WideFloat a, WideFloat b) { return of(a.mantissa / b.mantissa, a.exponent - b.exponent); }
  friend WideFloat operator+(WideFloat a, WideFloat b) {
    if (a.exponent == b.exponent) return of(a.mantissa + b.mantissa, a.exponent);
    const WideFloat large = a.exponent > b.exponent ? a : b, small = a.exponent > b.exponent ? b : a;
    return large.exponent - small.exponent > 1 ? large : of(large.mantissa + small.mantissa / kRadix, large.exponent);
  }
  friend WideFloat operator-(WideFloat a, WideFloat b) { return a + WideFloat{-b.mantissa, b.exponent}; }
  WideFloat& operator+=(WideFloat other) { return *this = *this + other; }
};

}  // namespace hdcore::HDCORE_ISA
