#ifndef SMLSBM_CORE_PARTITION_H
#define SMLSBM_CORE_PARTITION_H

#include <vector>

#include "labels.h"
#include "table.h"

namespace smlsbm {

// Each node's probability of belonging to each community: the paper's tau.
class Partition {
 public:
  static constexpr int kUnsettled = -1;

  Partition() = default;
  explicit Partition(Table probabilities);
  Partition(const Labels& labels, int n_communities);

  int n_nodes() const { return probabilities_.rows(); }
  int size() const { return probabilities_.columns(); }
  const Table& probabilities() const { return probabilities_; }
  const double* operator[](int node) const { return probabilities_[node]; }

  // The node's community if that is certain, else kUnsettled.
  int settled(int node) const { return settled_[node]; }

  // Whether sums over nodes are quicker through add_to() than over whole rows: most
  // nodes are settled, and rows are long or too many for the cache.
  bool favours_labels() const {
    return n_settled_ > 0.8 * n_nodes() && (size() > 8 || n_nodes() > 8192);
  }

  // target += factor * (the node's probabilities); one addition for a settled node.
  void add_to(double* target, double factor, int node) const {
    if (settled_[node] != kUnsettled) {
      target[settled_[node]] += factor;
    } else {
      add_scaled(target, factor, probabilities_[node], size());
    }
  }

  void set(int node, const double* probabilities);

  Labels labels() const { return likeliest(probabilities_); }
  std::vector<double> sizes() const;
  double entropy(int begin, int end) const;

  // Community k becomes part of community target[k].
  Partition merged(const Labels& target) const;

  // Drops each community that is no node's likeliest.
  Partition without_unused() const;

  // Adds communities of one node each, taking the nodes least sure of their own.
  Partition padded_to(int n_communities) const;

 private:
  void note_if_settled(int node);

  Table probabilities_;
  std::vector<int> settled_;
  int n_settled_ = 0;
};

}  // namespace smlsbm

#endif
