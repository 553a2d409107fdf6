// Sums over all trees, by the matrix-tree theorem (Koo et al. 2007). O(n^3) time. Part of tree_sums.isa.cpp.
//
// Z is the determinant of the graph's Laplacian. Plain LU finds its pivots by subtraction, which loses every digit once
// a cycle of arcs outweighs the rest. The GTH form of Gaussian elimination (Grassmann, Taksar and Heyman 1985) only
// adds: it removes the words from the last to the first, and passes the arcs out of each on to that word's own heads.
//
//   w(d, h)   the weight of the arc h -> d in the graph that is left
//   pivot(k)  the sum of w(k, h) over the heads that are left when k is removed; Z is the product of the pivots
//   q(k, h)   w(k, h) / pivot(k)
//
// With one root, Z is the leading term as the root's weights tend to 0, so they count only in the last pivot.
#pragma once

#include "decode/tree_sums.hpp"
#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {

// The first head that counts in pivot(k).
inline int first_head(int k, Roots roots) { return roots == Roots::one && k > 1; }

// `table` is [dependent][head], and holds the weights. On return it has q below the diagonal, the pivots on it, and
// above it w(d, k) as it was when k was removed.
template <class Number>
void eliminate(Number* table, int size, Roots roots, Number one, Interrupt interrupt) {
  for (int k = size - 1; k > 0; --k) {
    interrupt.poll_if_long(k);
    Number* q = table + static_cast<size_t>(k) * size;
    Number pivot{};
    for (int h = first_head(k, roots); h < k; ++h) pivot += q[h];
    q[k] = pivot;
    const Number inverse = one / pivot;
    for (int h = 0; h < k; ++h) q[h] = q[h] * inverse;
    for (int d = 1; d < k; ++d) {
      Number* w = table + static_cast<size_t>(d) * size;
      const Number through_k = w[k];
#pragma GCC unroll 4
      for (int h = 0; h < k; ++h) w[h] += through_k * q[h];
    }
  }
}

// Runs `eliminate` backwards, to give gradient[d][h] = d log Z / d w(d, h). An arc's marginal is that times its weight.
template <class Number>
void eliminate_backward(const Number* table, int size, Roots roots, Number one, Number* gradient, Interrupt interrupt) {
  for (int k = 1; k < size; ++k) {
    interrupt.poll_if_long(k);
    const Number* q = table + static_cast<size_t>(k) * size;
    Number* by_q = gradient + static_cast<size_t>(k) * size;
    for (int h = 0; h <= k; ++h) by_q[h] = Number{};
    Number dependents{};  // the expected number of arcs that were passed on through k
    for (int d = 1; d < k; ++d) {
      Number* by_w = gradient + static_cast<size_t>(d) * size;
      const Number through_k = table[static_cast<size_t>(d) * size + k];
      Number sum{};
#pragma GCC unroll 4
      for (int h = 0; h < k; ++h) {
        sum += by_w[h] * q[h];
        by_q[h] += by_w[h] * through_k;
      }
      by_w[k] = sum;
      dependents += sum * through_k;
    }
    const Number inverse = one / q[k], by_pivot = one - dependents;
    for (int h = 0; h < k; ++h) by_q[h] = (h < first_head(k, roots) ? by_q[h] : by_q[h] + by_pivot) * inverse;
  }
}

}  // namespace hdcore::HDCORE_ISA
