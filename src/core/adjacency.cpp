#include "adjacency.h"

#include <algorithm>
#include <numeric>

#include "activity.h"

namespace smlsbm {
namespace {

// Calls visit(row, column, layer, edge) for each entry. Every thread reads all edges and
// keeps those of its own rows, so no row is shared and its order is always the same.
template <typename Visit>
void for_each_entry(const Context& context, const LayerSet& layers, int side,
                    Visit visit) {
  const bool undirected = !context.network.options.directed;
  const int parts = context.has_many_nodes() ? context.workers.available() : 1;
  context.workers.for_each(parts, [&](int part) {
    const int begin = context.slice_start(part, parts);
    const int end = context.slice_start(part + 1, parts);
    const auto visit_rows = [&](const Layer& layer, const int* rows, const int* columns) {
      for (int edge = 0; edge < layer.n_edges; ++edge) {
        const int row = rows[edge] - 1;
        if (row >= begin && row < end) visit(row, columns[edge] - 1, layer, edge);
      }
    };
    for (const int index : layers) {
      const Layer& layer = context.network.layers[index];
      if (undirected || side == kSending) {
        visit_rows(layer, layer.senders, layer.receivers);
      }
      if (undirected || side == kReceiving) {
        visit_rows(layer, layer.receivers, layer.senders);
      }
      context.workers.checkpoint();
    }
  });
}

}  // namespace

Adjacency::Adjacency(const Context& context, const LayerSet& layers, int side)
    : channels_(context.family().channels()), begins_(context.n_nodes() + 1) {
  for_each_entry(context, layers, side,
                 [&](int row, int, const Layer&, int) { ++begins_[row + 1]; });
  std::partial_sum(begins_.begin(), begins_.end(), begins_.begin());
  neighbours_.reset(new int[begins_.back()]);
  sums_.reset(new double[begins_.back() * channels_]);
  ends_ = begins_;
  const Family& family = context.family();
  for_each_entry(context, layers, side,
                 [&](int row, int column, const Layer& layer, int edge) {
                   const std::int64_t entry = ends_[row]++;
                   const auto values = family.encode(layer, edge);
                   neighbours_[entry] = column;
                   for (int c = 0; c < channels_; ++c) {
                     sums_[entry * channels_ + c] = values[c];
                   }
                 });
  if (layers.size() == 1) return;
  context.for_each_slice([&](int begin, int end) { add_up_repeats(begin, end); });
}

void Adjacency::add_up_repeats(int begin, int end) {
  std::vector<std::int64_t> latest_entry(begins_.size(), -1);
  for (int row = begin; row < end; ++row) {
    std::int64_t kept = begins_[row];
    for (std::int64_t entry = begins_[row]; entry < ends_[row]; ++entry) {
      std::int64_t& slot = latest_entry[neighbours_[entry]];
      const bool repeats = slot >= begins_[row];
      if (!repeats) neighbours_[slot = kept++] = neighbours_[entry];
      for (int c = 0; c < channels_; ++c) {
        double& sum = sums_[slot * channels_ + c];
        sum = sums_[entry * channels_ + c] + (repeats ? sum : 0);
      }
    }
    ends_[row] = kept;
  }
}

void Adjacency::add_by_community(double* totals, const Partition& partition,
                                 int node) const {
  for (int c = 0; c < channels_; ++c, totals += partition.size()) {
    for_each_neighbour(node, [&](int neighbour, const double* sums) {
      partition.add_to(totals, sums[c], neighbour);
    });
  }
}

void Adjacency::multiply_row(double* product, double factor, const Table& vectors,
                             int channel, int node) const {
  // Runs of eight columns, named one by one so that their sums stay in registers.
  int first = 0;
  for (; first + 8 <= vectors.columns(); first += 8) {
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0;
    for_each_neighbour(node, [&](int neighbour, const double* sums) {
      const double entry = sums[channel], *row = vectors[neighbour] + first;
      s0 += entry * row[0], s1 += entry * row[1], s2 += entry * row[2];
      s3 += entry * row[3], s4 += entry * row[4], s5 += entry * row[5];
      s6 += entry * row[6], s7 += entry * row[7];
    });
    const double run[] = {s0, s1, s2, s3, s4, s5, s6, s7};
    for (int j = 0; j < 8; ++j) product[first + j] = factor * run[j];
  }
  for (; first < vectors.columns(); ++first) {
    double sum = 0;
    for_each_neighbour(node, [&](int neighbour, const double* sums) {
      sum += sums[channel] * vectors[neighbour][first];
    });
    product[first] = factor * sum;
  }
}

}  // namespace smlsbm
