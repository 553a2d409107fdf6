// Words of two languages that are spelt or sound alike.
#pragma once

#include "align/job.hpp"
#include "align/text.hpp"
#include "common/strings.hpp"

namespace hdcore::align {

// Each word is given as its sounds, one byte each, with "aeiou" for the vowels. Words that share three consonants in
// a row, or all their consonants, are compared. Their likeness is the share of their sounds that is in their longest
// common subsequence, where consonants count twice. Gives each source word's best few links of at least `least`.
std::vector<Link> find_cognates(const Strings& source, const Strings& target, float least, const Job& job);

}  // namespace hdcore::align
