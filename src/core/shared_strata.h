#ifndef SMLSBM_CORE_SHARED_STRATA_H
#define SMLSBM_CORE_SHARED_STRATA_H

#include <vector>

#include "family.h"
#include "labels.h"
#include "spread.h"

namespace smlsbm {

// Strata among layers that have the same communities.
struct SharedStrata {
  Labels labels;
  // What they add to the bound of one exact block model for all the layers: the
  // evidence of their differences, and their labels' prior and entropy.
  double gain = 0;
  Spread within;

  int size() const { return count_classes(labels); }
};

// A mixture model for layers' block counts under one partition. Differences between
// layers are cut into three parts, each with a dispersion of its own: layers vary within
// their stratum; strata shift all inner or all outer blocks together; and strata differ
// block by block.
class LayerMixture {
 public:
  LayerMixture(const Family& family, const std::vector<Blocks>& layer_counts);

  SharedStrata evaluate(const Labels& labels) const;

  // EM on the layers' labels, keeping the number of strata.
  SharedStrata refine(const Labels& labels) const;

  // The best number of strata, searched from `labels`.
  SharedStrata search(const Labels& labels) const;

  // Exactly `n_strata`, by splitting or merging from `labels`.
  SharedStrata resize(const Labels& labels, int n_strata) const;

 private:
  using Cells = std::vector<Cell>;

  // By class of block (outer, inner): edges above the pooled rate, and their variance.
  struct Shift {
    std::array<double, 2> excess{}, variance{};
  };

  struct State {
    std::vector<Cells> strata;
    std::vector<double> sizes;
    double noise = 1, shift_dispersion = 1, block_dispersion = 1;
    SharedStrata result;
  };

  Shift shift_of(const Cells& cells) const;
  State maximise(const Table& weights) const;
  Cells shrunk_coefficients(const State& state, int stratum) const;
  Table expect(const State& state) const;
  Table residuals(const std::vector<int>& layers, bool shifts_only) const;
  SharedStrata split_one(const Labels& labels) const;
  SharedStrata merge_one(const Labels& labels) const;
  double freedom(int n_parts) const;

  const Family& family_;
  std::vector<Cells> layers_;
  Cells whole_;
  std::vector<int> is_inner_;
  Spread total_;
  mutable std::vector<double> known_freedom_;
};

}  // namespace smlsbm

#endif
