#include "partition.h"

#include <algorithm>
#include <utility>

#include "special.h"

namespace smlsbm {

Partition::Partition(Table probabilities)
    : probabilities_(std::move(probabilities)),
      settled_(probabilities_.rows(), kUnsettled) {
  for (int node = 0; node < n_nodes(); ++node) note_if_settled(node);
}

Partition::Partition(const Labels& labels, int n_communities)
    : probabilities_(indicators(labels, n_communities)),
      settled_(labels),
      n_settled_(size_of(labels)) {}

void Partition::set(int node, const double* probabilities) {
  std::copy_n(probabilities, size(), probabilities_[node]);
  note_if_settled(node);
}

void Partition::note_if_settled(int node) {
  const double* row = probabilities_[node];
  int settled = kUnsettled;
  for (int k = 0; k < size(); ++k) settled = row[k] > 1 - 1e-12 ? k : settled;
  n_settled_ += (settled != kUnsettled) - (settled_[node] != kUnsettled);
  settled_[node] = settled;
}

std::vector<double> Partition::sizes() const {
  std::vector<double> totals(size());
  for (int node = 0; node < n_nodes(); ++node) add_to(totals.data(), 1, node);
  return totals;
}

double Partition::entropy(int begin, int end) const {
  double total = 0;
  for (int node = begin; node < end; ++node) {
    if (settled_[node] != kUnsettled) continue;
    for (int k = 0; k < size(); ++k) total -= x_log_x(probabilities_[node][k]);
  }
  return total;
}

Partition Partition::merged(const Labels& target) const {
  Table result(n_nodes(), count_classes(target));
  for (int node = 0; node < n_nodes(); ++node) {
    for (int k = 0; k < size(); ++k) result[node][target[k]] += probabilities_[node][k];
  }
  return Partition(std::move(result));
}

Partition Partition::without_unused() const {
  Labels used = labels();
  std::vector<bool> is_used(size());
  for (const int label : used) is_used[label] = true;
  used.clear();
  for (int k = 0; k < size(); ++k) {
    if (is_used[k]) used.push_back(k);
  }
  if (size_of(used) == size()) return *this;
  Table result(n_nodes(), size_of(used));
  for (int node = 0; node < n_nodes(); ++node) {
    double total = 0;
    for (const int k : used) total += probabilities_[node][k];
    for (int k = 0; k < size_of(used); ++k) {
      result[node][k] = probabilities_[node][used[k]] / total;
    }
  }
  return Partition(std::move(result));
}

Partition Partition::padded_to(int n_communities) const {
  const Labels current = labels();
  std::vector<int> members(size());
  Table result(n_nodes(), n_communities);
  for (int node = 0; node < n_nodes(); ++node) {
    ++members[current[node]];
    std::copy_n(probabilities_[node], size(), result[node]);
  }
  std::vector<int> movers = first_integers(n_nodes());
  std::stable_sort(movers.begin(), movers.end(), [&](int a, int b) {
    return probabilities_[a][current[a]] < probabilities_[b][current[b]];
  });
  int next = size();
  for (const int node : movers) {
    if (next == n_communities || members[current[node]] == 1) continue;
    --members[current[node]];
    std::fill_n(result[node], size(), 0.0);
    result[node][next++] = 1;
  }
  return Partition(std::move(result));
}

}  // namespace smlsbm
