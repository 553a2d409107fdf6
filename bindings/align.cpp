#include <future>

#include "align/anchors.hpp"
#include "align/boundaries.hpp"
#include "align/chains.hpp"
#include "align/cognates.hpp"
#include "align/embeddings.hpp"
#include "align/landmarks.hpp"
#include "align/lengths.hpp"
#include "align/search.hpp"
#include "align/words.hpp"
#include "common.hpp"

namespace hdcore::bindings {
namespace {

using namespace align;
using SharedText = std::shared_ptr<Text>;
using SharedEvidence = std::shared_ptr<Evidence>;
using LinkArrays = std::tuple<Array<int32_t>, Array<int32_t>, Array<float>>;
using LengthArrays = std::tuple<Array<int64_t>, Array<float>, Array<float>>;
using BoundaryArrays = std::tuple<Array<int32_t>, Array<double>, Array<double>>;
using SharedEmbeddings = std::shared_ptr<Embeddings>;

constexpr int64_t kLongestSentence = 4096;  // tokens; Python keeps fewer

// Does each job on other threads, so that the caller's is free to see Ctrl-C and to report progress.
struct Runner {
  int threads;
  py::function on_progress;

  template <class Work>
  auto operator()(Work work) const {
    Job job{threads};
    const py::gil_scoped_release released;
    auto result = std::async(std::launch::async, [&] { return work(job); });
    try {
      const Poll poll = signal_poll();
      while (result.wait_for(std::chrono::milliseconds(100)) == std::future_status::timeout) {
        poll();
        const py::gil_scoped_acquire gil;
        on_progress(job.done.load());
      }
    } catch (...) {
      job.stopped = true;
      throw;
    }
    return result.get();
  }
};

template <class T>
std::vector<T> copied(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class T>
std::vector<T> finite(const Array<T>& array) {
  require(std::ranges::all_of(view(array), [](T value) { return std::isfinite(value); }), "the values must be finite");
  return copied(array);
}

std::vector<int64_t> running_totals(const Array<int64_t>& array) {
  require(array.size() > 0 && array.size() < INT32_MAX / 4 && *array.data() == 0 && std::ranges::is_sorted(view(array)),
          "the running totals must rise from 0");
  return copied(array);
}

Guide points_within(const Array<int32_t>& array, Point size) {
  require(array.ndim() == 2 && array.shape(1) == 2, "points must have two columns");
  Guide points;
  for (const int32_t* at = array.data(); at != array.data() + array.size(); at += 2) {
    if (at[0] < 0 || at[0] > size.i || at[1] < 0 || at[1] > size.j) require(false, "a point is outside the texts");
    points.push_back({at[0], at[1]});
  }
  return points;
}

Guide guide_within(const Array<int32_t>& array, Point size) {
  const Guide guide = points_within(array, size);
  require(
      !guide.empty() && std::ranges::is_sorted(guide, {}, &Point::i) && std::ranges::is_sorted(guide, {}, &Point::j),
      "a guide must have a point and never go back");
  return guide;
}

Array<int32_t> point_array(const std::vector<Point>& points) {
  return Array<int32_t>({std::ssize(points), py::ssize_t{2}}, reinterpret_cast<const int32_t*>(points.data()));
}

std::vector<Link> links_between(const LinkArrays& arrays, const Text& source, const Text& target) {
  const auto from = indices(std::get<0>(arrays), source.vocabulary());
  const auto to = indices(std::get<1>(arrays), target.vocabulary());
  const auto weights = view(std::get<2>(arrays));
  require(from.size() == to.size() && from.size() == weights.size(), "the arrays of links differ in length");
  std::vector<Link> links;
  for (size_t l = 0; l < from.size(); ++l) links.push_back({from[l], to[l], weights[l]});
  return links;
}

LinkArrays link_arrays(std::span<const Link> links) {
  std::vector<int32_t> from, to;
  std::vector<float> weights;
  for (const Link& link : links) from.push_back(link.from), to.push_back(link.to), weights.push_back(link.weight);
  return {to_array(from), to_array(to), to_array(weights)};
}

SharedText make_text(const Array<int32_t>& words, const Array<int64_t>& offsets, size_t vocabulary) {
  const SharedText text(new Text{view(words), running_totals(offsets), std::vector<int64_t>(vocabulary)},
                        [words](Text* unused) { delete unused; });  // which keeps the array alive
  const auto too_long = [](int64_t start, int64_t end) { return end - start > kLongestSentence; };
  require(text->offsets.back() == words.size() &&
              std::ranges::adjacent_find(text->offsets, too_long) == text->offsets.end(),
          "the offsets do not cut the words into sentences");
  for (const int32_t word : indices(words, vocabulary)) ++text->counts[word];
  return text;
}

Point size_of(const Model& model) { return model.evidence.front()->size(); }

Model make_model(const std::map<std::pair<int, int>, float>& priors, double open, double extend,
                 const std::vector<SharedEvidence>& evidence) {
  require(priors.contains({1, 0}) && priors.contains({0, 1}) && priors.contains({1, 1}),
          "a model needs the shapes 1-0, 0-1 and 1-1");
  require(std::isfinite(open) && open < 0 && std::isfinite(extend), "a gap needs a finite cost");
  require(!evidence.empty(), "a model needs evidence");
  Model model{{}, {}, {open, extend}, {evidence.begin(), evidence.end()}};
  for (const auto& [shape, prior] : priors) {
    model.shapes.push_back({shape.first, shape.second});
    model.priors.push_back(prior);
    const auto [fewer, more] = std::minmax(shape.first, shape.second);
    require(std::isfinite(prior) && (fewer > 0 || (fewer == 0 && more == 1)), "a shape or its prior is out of range");
  }
  for (const auto& part : evidence) require(part && part->size() == size_of(model), "the evidence is of other texts");
  return model;
}

py::tuple search_along(const Runner& run, const Model& model, const Array<int32_t>& guide_array,
                       const Array<int32_t>& fence_array, int width, int radius, Decoding decoding) {
  const Guide guide = guide_within(guide_array, size_of(model)), fences = guide_within(fence_array, size_of(model));
  require(fences.back() == guide.back() && width >= 0 && radius >= 0, "the fences or the reach are wrong");
  const Posterior found = run([&](Job& job) { return search(model, guide, fences, {width, radius}, decoding, job); });
  Guide rungs{guide.front()};
  std::vector<float> probabilities, scores;
  for (const Step& step : found.path) {
    rungs.push_back(step.end);
    probabilities.push_back(step.probability);
    scores.push_back(step.score);
  }
  return py::make_tuple(point_array(rungs), to_array(probabilities), to_array(scores), found.log_partition,
                        to_array(found.counts));
}

SharedEvidence length_evidence(Curve curve, const LengthArrays& source, const LengthArrays& target) {
  const auto side = [](const LengthArrays& arrays) {
    const auto& [before, scale, bias] = arrays;
    require(scale.size() > 0, "a length table is empty");
    return LengthSide{running_totals(before), finite(scale), finite(bias)};
  };
  return std::make_shared<LengthEvidence>(curve, side(source), side(target));
}

SharedEvidence boundary_evidence(const BoundaryArrays& source, const BoundaryArrays& target,
                                 const Array<float>& meeting) {
  require(meeting.ndim() == 2 && meeting.shape(0) == meeting.shape(1), "the table of classes must be square");
  const auto side = [&](const BoundaryArrays& arrays) {
    const auto& [classes, opening, closing] = arrays;
    require(classes.size() > 0 && opening.size() == classes.size() && closing.size() == classes.size(),
            "the arrays of boundaries differ in length");
    const auto checked = indices(classes, meeting.shape(0));
    return BoundarySide{{checked.begin(), checked.end()}, finite(opening), finite(closing)};
  };
  return std::make_shared<BoundaryEvidence>(side(source), side(target), finite(meeting), meeting.shape(0));
}

SharedEmbeddings make_embeddings(const Array<float>& vectors) {
  require(vectors.ndim() == 2 && vectors.shape(1) > 0, "embeddings must be a matrix with a row for each sentence");
  return std::make_shared<Embeddings>(Embeddings{finite(vectors), static_cast<size_t>(vectors.shape(1))});
}

SharedEvidence embedding_evidence(SharedEmbeddings source, SharedEmbeddings target, EmbeddingEvidence::Lines lines) {
  require(source && target && source->dimensions == target->dimensions, "the embeddings differ in size");
  for (const auto& [shape, line] : lines) require(std::isfinite(line.first + line.second), "a line must be finite");
  return std::make_shared<EmbeddingEvidence>(source, target, std::move(lines));
}

// Gives the evidence, and each learnt link with its count.
py::tuple word_evidence(const Runner& run, SharedText source, SharedText target, const Array<int32_t>& corner_array,
                        const LinkArrays& hint_arrays, Training training, WordEvidence::Settings settings,
                        float burst) {
  require(source && target, "a text is missing");
  require(std::isfinite(settings.tilt) && settings.tilt > 0, "the tilt must be positive");
  const Guide corners = guide_within(corner_array, {source->size(), target->size()});
  std::vector<Passage> passages, swapped;
  for (size_t c = 1; c + 1 < corners.size(); c += 2) {
    passages.push_back({corners[c], corners[c + 1]});
    swapped.push_back({{corners[c].j, corners[c].i}, {corners[c + 1].j, corners[c + 1].i}});
  }
  const std::vector<Link> hints = links_between(hint_arrays, *source, *target);
  std::vector<Link> learnt;
  const auto evidence = run([&](Job& job) {
    Lexicon lexicon = train_model1(*source, *target, passages, hints, training, job);
    std::ranges::copy(lexicon.forward.counts.all(), std::back_inserter(learnt));
    Predictor forward(source, target, std::move(lexicon.forward), hints);
    training.agreement ? forward.calibrate(passages, burst, job) : forward.trust_model1();
    std::vector<SharedEvidence> parts{std::make_shared<WordEvidence>(std::move(forward), false, settings)};
    if (!training.agreement) return parts;
    Predictor backward(target, source, std::move(lexicon.backward), reversed(hints));
    backward.calibrate(swapped, burst, job);
    parts.push_back(std::make_shared<WordEvidence>(std::move(backward), true, settings));
    return parts;
  });
  return py::make_tuple(evidence, link_arrays(learnt));
}

const Area area("align", [](py::module_& module) {
  py::class_<Runner>(module, "Runner").def(py::init<int, py::function>());
  py::class_<Text, SharedText>(module, "Text").def(py::init(&make_text));
  py::class_<Embeddings, SharedEmbeddings>(module, "Embeddings").def(py::init(&make_embeddings));
  py::class_<Evidence, SharedEvidence>(module, "Evidence");
  py::class_<Model>(module, "Model").def(py::init(&make_model));
  py::class_<Training>(module, "Training")
      .def(py::init<int, bool, float, float, float>(), py::arg("iterations"), py::arg("agreement"),
           py::arg("hint_count"), py::arg("least_share"), py::arg("smoothing"));
  py::class_<WordEvidence::Settings>(module, "WordScoring")
      .def(py::init<float, float, float>(), py::arg("weight"), py::arg("floor"), py::arg("tilt"));
  py::enum_<Curve>(module, "Curve")
      .value("GALE_CHURCH", Curve::kGaleChurch)
      .value("NORMAL", Curve::kNormal)
      .value("POISSON", Curve::kPoisson)
      .value("STUDENT", Curve::kStudent);
  py::enum_<Decoding>(module, "Decoding")
      .value("VITERBI", Decoding::kViterbi)
      .value("MINIMUM_RISK", Decoding::kMinimumRisk);

  module.def("search", search_along);
  module.def("add_anchors",
             [](const Runner& run, const Model& model, const Array<int32_t>& array, int probe, int width) {
               require(probe > 0, "a probe needs a sentence");
               const Guide guide = guide_within(array, size_of(model));
               return point_array(run([&](Job& job) { return add_anchors(model, guide, probe, width, job); }));
             });
  module.def("length_evidence", length_evidence);
  module.def("boundary_evidence", boundary_evidence);
  module.def("embedding_evidence", embedding_evidence);
  module.def("word_evidence", word_evidence);
  module.def(
      "paragraph_evidence",
      [](const Array<int64_t>& source, const Array<int64_t>& target, float reward, float penalty) -> SharedEvidence {
        return std::make_shared<ParagraphEvidence>(running_totals(source), running_totals(target), reward, penalty);
      });
  module.def("chain_evidence",
             [](const Runner& run, const Text& source, const Text& target, const LinkArrays& arrays,
                const Array<int32_t>& guide_array, double slope, float reward) -> SharedEvidence {
               require(slope > 0 && slope < 1e4, "the slope is out of range");
               const Point size{source.size(), target.size()};
               const Guide guide = guide_within(guide_array, size);
               const LinkTable links(links_between(arrays, source, target), source.vocabulary());
               const auto points = run([&](Job& job) { return find_chains(source, target, links, guide, slope, job); });
               return std::make_shared<PointEvidence>(size, points, reward);
             });
  module.def("find_cognates", [](const Runner& run, std::string_view source, std::string_view target, float least) {
    return link_arrays(
        run([&](Job& job) { return find_cognates(split_strings(source), split_strings(target), least, job); }));
  });
});

}  // namespace
}  // namespace hdcore::bindings
