#include "shared_strata.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "bisect.h"
#include "special.h"

namespace smlsbm {
namespace {

// The log prior odds against each further stratum. They pay for the dispersions, which
// are estimated and not integrated out.
constexpr double kStratumCost = 2;
constexpr int kMaxRounds = 30;
constexpr int kPatience = 2;

void keep_better(std::optional<SharedStrata>& best, SharedStrata other) {
  if (!best || other.gain > best->gain) best = std::move(other);
}

}  // namespace

LayerMixture::LayerMixture(const Family& family, const std::vector<Blocks>& layer_counts)
    : family_(family),
      layers_(layer_counts.size()),
      known_freedom_(layer_counts.size() + 1, -1) {
  layer_counts[0].for_each_block([&](int m, int k) {
    Cell whole;
    for (int l = 0; l < size_of(layers_); ++l) {
      layers_[l].push_back(layer_counts[l].block(m, k));
      whole.add(layers_[l].back());
    }
    whole_.push_back(whole);
    is_inner_.push_back(m == k);
    for (const Cells& layer : layers_) {
      total_.deviance += family.deviance(layer.back(), whole);
    }
  });
  total_.freedom = freedom(size_of(layers_));
}

double LayerMixture::freedom(int n_parts) const {
  double& known = known_freedom_[n_parts];
  if (known >= 0) return known;
  known = 0;
  for (const Cell& whole : whole_) known += family_.freedom(whole, n_parts);
  return known;
}

LayerMixture::Shift LayerMixture::shift_of(const Cells& cells) const {
  Shift shift;
  for (int b = 0; b < size_of(whole_); ++b) {
    if (whole_[b].pairs <= 0) continue;
    const double expected = whole_[b].sums[kEdges] * cells[b].pairs / whole_[b].pairs;
    shift.excess[is_inner_[b]] += cells[b].sums[kEdges] - expected;
    shift.variance[is_inner_[b]] += cells[b].pairs * family_.edge_variance(whole_[b]);
  }
  return shift;
}

LayerMixture::State LayerMixture::maximise(const Table& weights) const {
  const int n_strata = weights.columns();
  State state;
  state.strata.assign(n_strata, Cells(whole_.size()));
  state.sizes.assign(n_strata, 0);
  state.result.labels = likeliest(weights);
  double& gain = state.result.gain = -kStratumCost * (n_strata - 1);

  Spread between{0, freedom(n_strata)}, shifts;
  for (int s = 0; s < n_strata; ++s) {
    Cells& cells = state.strata[s];
    for (int l = 0; l < size_of(layers_); ++l) {
      if (weights[l][s] == 0) continue;
      for (int b = 0; b < size_of(cells); ++b) cells[b].add(layers_[l][b], weights[l][s]);
      state.sizes[s] += weights[l][s];
      gain -= x_log_x(weights[l][s]);
    }
    gain += log_gamma(state.sizes[s] + 1);
    for (int b = 0; b < size_of(cells); ++b) {
      between.deviance += family_.deviance(cells[b], whole_[b]);
    }
    const Shift shift = shift_of(cells);
    for (const int inner : {0, 1}) {
      if (shift.variance[inner] < 1e-9) continue;
      shifts.deviance +=
          shift.excess[inner] * shift.excess[inner] / shift.variance[inner];
      shifts.freedom += 1 - 1.0 / n_strata;
    }
  }
  shifts = {std::min(shifts.deviance, between.deviance),
            std::min(shifts.freedom, between.freedom)};
  const Spread blocks = between - shifts, within = total_ - between;

  // Strata cannot differ less than their own layers do.
  state.noise = std::min(within.dispersion(), (within + blocks).dispersion());
  state.block_dispersion = std::max(blocks.dispersion(), state.noise);
  state.shift_dispersion = std::max(shifts.dispersion(), state.noise);
  gain += within.evidence(state.noise) + blocks.evidence(state.block_dispersion) +
          shifts.evidence(state.shift_dispersion);
  state.result.within = within;
  return state;
}

// A stratum's parameters, drawn toward the pooled ones as far as the dispersions say.
LayerMixture::Cells LayerMixture::shrunk_coefficients(const State& state,
                                                      int stratum) const {
  const double block_trust = std::max(1 - state.noise / state.block_dispersion, 0.02);
  const double shift_trust = std::max(1 - state.noise / state.shift_dispersion, 0.02);
  Cells cells = state.strata[stratum];
  const Shift shift = shift_of(cells);
  for (int b = 0; b < size_of(cells); ++b) {
    Cell& cell = cells[b];
    const double variance = cell.pairs * family_.edge_variance(whole_[b]);
    if (whole_[b].pairs > 0) {
      cell.add(whole_[b], (1 / block_trust - 1) * cell.pairs / whole_[b].pairs);
    }
    if (variance > 0 && cell.sums[kEdges] > 0) {
      const double extra = (shift_trust / block_trust - 1) * shift.excess[is_inner_[b]] *
                           variance / shift.variance[is_inner_[b]];
      const double factor = std::max(1 + extra / cell.sums[kEdges], 0.0);
      for (double& sum : cell.sums) sum *= factor;
    }
    cell = family_.coefficients(cell);
  }
  return cells;
}

Table LayerMixture::expect(const State& state) const {
  const int n_strata = size_of(state.strata);
  Table weights(size_of(layers_), n_strata);
  for (int s = 0; s < n_strata; ++s) {
    const Cells coefficients = shrunk_coefficients(state, s);
    const double log_share = digamma(state.sizes[s] + 1);
    for (int l = 0; l < size_of(layers_); ++l) {
      double log_likelihood = 0;
      for (int b = 0; b < size_of(whole_); ++b) {
        log_likelihood += coefficients[b].dot(layers_[l][b]);
      }
      weights[l][s] = log_share + log_likelihood / state.noise;
    }
  }
  for (int l = 0; l < size_of(layers_); ++l) softmax(weights[l], n_strata);
  return weights;
}

SharedStrata LayerMixture::evaluate(const Labels& labels) const {
  return maximise(indicators(labels, count_classes(labels))).result;
}

SharedStrata LayerMixture::refine(const Labels& labels) const {
  const int n_strata = count_classes(labels);
  State state = maximise(indicators(labels, n_strata));
  for (int round = 0; round < kMaxRounds && n_strata > 1; ++round) {
    State next = maximise(expect(state));
    const double progress = next.result.gain - state.result.gain;
    if (progress <= 0 || count_classes(renumbered(next.result.labels)) < n_strata) break;
    state = std::move(next);
    if (progress < 1e-2) break;
  }
  state.result.labels = renumbered(std::move(state.result.labels));
  return state.result;
}

// One row per layer: its standardised differences from the pooled model.
Table LayerMixture::residuals(const std::vector<int>& layers, bool shifts_only) const {
  const int channels = family_.channels();
  Table rows(size_of(layers), shifts_only ? 2 : size_of(whole_) * channels);
  const auto standardised = [](double excess, double variance) {
    return excess / std::sqrt(variance + 1);
  };
  for (int i = 0; i < rows.rows(); ++i) {
    const Cells& cells = layers_[layers[i]];
    if (shifts_only) {
      const Shift shift = shift_of(cells);
      for (const int c : {0, 1})
        rows[i][c] = standardised(shift.excess[c], shift.variance[c]);
      continue;
    }
    for (int b = 0; b < size_of(cells); ++b) {
      const Cell &cell = cells[b], &whole = whole_[b];
      if (whole.pairs <= 0 || whole.sums[kEdges] <= 0) continue;
      const double expected = whole.sums[kEdges] * cell.pairs / whole.pairs;
      rows[i][b * channels] = standardised(cell.sums[kEdges] - expected,
                                           cell.pairs * family_.edge_variance(whole));
      for (int c = kFirst; c < channels; ++c) {
        const double per_edge = whole.sums[c] / whole.sums[kEdges];
        rows[i][b * channels + c] =
            standardised(cell.sums[c] - per_edge * cell.sums[kEdges],
                         expected / family_.channel_weight(c));
      }
    }
  }
  return rows;
}

SharedStrata LayerMixture::split_one(const Labels& labels) const {
  const auto strata = split_by(first_integers(size_of(labels)), labels);
  std::optional<SharedStrata> best;
  for (const bool shifts_only : {true, false}) {
    // Only the stratum whose layers are most clearly in two camps is tried.
    Labels proposal;
    double clearest = -1;
    for (const std::vector<int>& layers : strata) {
      if (layers.size() < 2) continue;
      const Bisection cut = bisect(residuals(layers, shifts_only));
      if (cut.separation <= clearest) continue;
      clearest = cut.separation;
      proposal = labels;
      for (int i = 0; i < size_of(layers); ++i) {
        if (cut.sides[i] == 1) proposal[layers[i]] = size_of(strata);
      }
    }
    keep_better(best, refine(proposal));
  }
  return *best;
}

SharedStrata LayerMixture::merge_one(const Labels& labels) const {
  const int n_strata = count_classes(labels);
  const std::vector<Cells> strata = maximise(indicators(labels, n_strata)).strata;
  std::pair<int, int> closest{0, 1};
  double least = std::numeric_limits<double>::infinity();
  for (int s = 0; s < n_strata; ++s) {
    for (int t = s + 1; t < n_strata; ++t) {
      double deviance = 0;
      for (int b = 0; b < size_of(whole_); ++b) {
        const Cell both = strata[s][b] + strata[t][b];
        deviance +=
            family_.deviance(strata[s][b], both) + family_.deviance(strata[t][b], both);
      }
      if (deviance >= least) continue;
      least = deviance;
      closest = {s, t};
    }
  }
  Labels merged = labels;
  std::replace(merged.begin(), merged.end(), closest.second, closest.first);
  return refine(renumbered(std::move(merged)));
}

SharedStrata LayerMixture::resize(const Labels& labels, int n_strata) const {
  SharedStrata current = refine(labels);
  while (current.size() < n_strata) current = split_one(current.labels);
  while (current.size() > n_strata) current = merge_one(current.labels);
  return current;
}

SharedStrata LayerMixture::search(const Labels& labels) const {
  std::optional<SharedStrata> best = refine(labels);
  // Among many strata the first splits may not pay, so look ahead while layers still
  // differ by more than chance.
  SharedStrata current = *best;
  while (current.size() < size_of(labels)) {
    const int lookahead = current.within.is_significant() ? kPatience + best->size() : 1;
    if (current.size() >= best->size() + lookahead) break;
    current = split_one(current.labels);
    keep_better(best, current);
  }
  for (current = *best; current.size() > std::max(best->size() - kPatience, 1);) {
    current = merge_one(current.labels);
    keep_better(best, current);
  }
  keep_better(best, evaluate(Labels(labels.size(), 0)));
  return *best;
}

}  // namespace smlsbm
