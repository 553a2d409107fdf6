#include "common.hpp"
#include "decode/batch.hpp"

namespace hdcore::bindings {
namespace {

// Runs `decode` on the checked batch without the GIL. A fault in a sentence becomes ValueError(cause, its index).
template <class T, class Decode>
void run(const Array<T>& scores, const std::optional<Array<T>>& siblings, const Array<int32_t>& lengths,
         bool single_root, int threads, Decode decode) {
  require(scores.ndim() == 3 && scores.shape(1) == scores.shape(2) && scores.shape(0) == lengths.size(),
          "the scores are not [sentence, dependent, head]");
  const size_t width = scores.shape(1);
  require(!siblings || siblings->size() == scores.size() * scores.shape(1), "the sibling scores have the wrong size");
  const ScoreBatch<T> batch{scores.data(), siblings ? siblings->data() : nullptr, indices(lengths, width),
                            width,         single_root ? Roots::one : Roots::any, threads};
  try {
    const py::gil_scoped_release released;
    if (!batch.lengths.empty()) decode(batch, signal_poll());
  } catch (const SentenceError& error) {
    PyErr_SetObject(PyExc_ValueError, py::make_tuple(error.what(), error.sentence).ptr());
    throw py::error_already_set();
  }
}

template <class T>
Array<T> filled(std::vector<py::ssize_t> shape, T value) {
  Array<T> array(shape);
  std::fill_n(array.mutable_data(), array.size(), value);
  return array;
}

template <class T>
Array<int32_t> best(const Array<T>& scores, const Array<int32_t>& lengths, bool single_root, bool projective,
                    int threads) {
  Array<int32_t> heads = filled<int32_t>({lengths.size(), scores.shape(1)}, -1);
  run<T>(scores, {}, lengths, single_root, threads,
         [&, out = heads.mutable_data()](const auto& batch, const Poll& poll) {
           (projective ? eisner_batch<T> : chu_liu_edmonds_batch<T>)(batch, out, poll);
         });
  return heads;
}

template <class T>
py::tuple k_best(const Array<T>& scores, const std::optional<Array<T>>& siblings, const Array<int32_t>& lengths,
                 bool single_root, bool projective, int k, int threads) {
  require(k > 0, "k is not positive");
  Array<int32_t> heads = filled<int32_t>({lengths.size(), k, scores.shape(1)}, -1);
  Array<double> totals = filled<double>({lengths.size(), k}, -INFINITY);
  run<T>(scores, siblings, lengths, single_root, threads,
         [&, out = heads.mutable_data(), sums = totals.mutable_data()](const auto& batch, const Poll& poll) {
           k_best_batch(batch, projective, k, out, sums, poll);
         });
  return py::make_tuple(heads, totals);
}

// The marginals are an empty array unless they are wanted.
template <class T>
py::tuple tree_sums(const Array<T>& scores, const Array<int32_t>& lengths, bool single_root, bool projective,
                    bool with_marginals, int threads) {
  Array<double> log_partitions = filled<double>({lengths.size()}, 0);
  Array<T> marginals = filled<T>({with_marginals ? lengths.size() : 0, scores.shape(1), scores.shape(1)}, 0);
  double* const logs = log_partitions.mutable_data();
  T* const arcs = with_marginals ? marginals.mutable_data() : nullptr;
  run<T>(scores, {}, lengths, single_root, threads,
         [&](const auto& batch, const Poll& poll) { tree_sums_batch(batch, projective, logs, arcs, poll); });
  return py::make_tuple(log_partitions, marginals);
}

// pybind11 takes the overload whose type matches exactly, so neither precision is converted.
const Area area("decode", [](py::module_& module) {
  module.def("best", best<float>).def("best", best<double>);
  module.def("k_best", k_best<float>).def("k_best", k_best<double>);
  module.def("tree_sums", tree_sums<float>).def("tree_sums", tree_sums<double>);
});

}  // namespace
}  // namespace hdcore::bindings
