// Decodes a padded batch of score matrices on several threads.
#pragma once

#include <span>
#include <string>

#include "common/parallel.hpp"
#include "decode/scores.hpp"

namespace hdcore {

// Names the sentence at fault. If several are, which one does not depend on the number of threads.
struct SentenceError : DecodeError {
  SentenceError(size_t index, const char* cause) : DecodeError(cause), sentence(index) {}
  size_t sentence;
};

template <class T>
struct ScoreBatch {
  const T* scores;                   // [sentence][dependent][head]
  const T* siblings;                 // [sentence][dependent][head][sibling], or null
  std::span<const int32_t> lengths;  // in words
  size_t width;
  Roots roots;
  int threads;

  ScoreView<T> operator[](size_t sentence) const {
    return {scores + sentence * width * width, lengths[sentence] + 1, static_cast<ptrdiff_t>(width)};
  }
};

// heads[sentence][dependent]; the padding is left as it is.
template <class T>
void chu_liu_edmonds_batch(const ScoreBatch<T>& batch, int32_t* heads, const Poll& poll);
// First order only.
template <class T>
void eisner_batch(const ScoreBatch<T>& batch, int32_t* heads, const Poll& poll);
// heads[sentence][rank][dependent] and totals[sentence][rank].
template <class T>
void k_best_batch(const ScoreBatch<T>& batch, bool projective, size_t k, int32_t* heads, double* totals,
                  const Poll& poll);
// log_partitions[sentence], and unless it is null, marginals[sentence][dependent][head]. Both must start as zeros.
template <class T>
void tree_sums_batch(const ScoreBatch<T>& batch, bool projective, double* log_partitions, T* marginals,
                     const Poll& poll);

}  // namespace hdcore
