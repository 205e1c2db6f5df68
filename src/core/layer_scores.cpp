#include "layer_scores.h"

#include <algorithm>
#include <numeric>

#include "block_counts.h"
#include "node_likelihood.h"
#include "special.h"

namespace smlsbm {
namespace {

// What a group knows without a given layer.
struct Knowledge {
  const Partition& partition;
  const Table& node_weights;
  const Activity& activity;
  const std::vector<Blocks>& counts;
};

class LayerScorer {
 public:
  LayerScorer(const Context& context, int layer)
      : context_(context), index_(layer), sums_(context, {layer}) {}

  void score(const Group& group, double* scores) const {
    const auto member =
        std::lower_bound(group.layers.begin(), group.layers.end(), index_);
    if (member == group.layers.end() || *member != index_) {
      score({group.fit.partition, group.node_weights, group.activity, group.fit.counts},
            scores);
    } else if (group.layers.size() == 1) {
      scores[0] = group.score;  // with no other layers, its marginal likelihood
    } else {
      score_member(group, group.strata[member - group.layers.begin()], scores);
    }
  }

 private:
  const Layer& layer() const { return context_.network.layers[index_]; }

  Blocks count(const Partition& partition, const Activity& activity) const {
    return count_layer_blocks(context_, {index_}, partition, activity).front();
  }

  void score_member(const Group& group, int stratum, double* scores) const {
    const Partition& fitted = group.fit.partition;
    const NodeLikelihood own(context_.family(), sums_, group.fit.counts[stratum], fitted,
                             group.activity);
    Table weights = group.node_weights, probabilities(fitted.n_nodes(), fitted.size());
    std::vector<double> scratch;
    for (int node = 0; node < fitted.n_nodes(); ++node) {
      own.add_to(weights[node], -1, node, scratch);
      std::copy_n(weights[node], fitted.size(), probabilities[node]);
      softmax(probabilities[node], fitted.size());
    }
    std::vector<Blocks> counts = group.fit.counts;
    counts[stratum].add(count(fitted, group.activity), -1);
    score({Partition(std::move(probabilities)), weights,
           group.activity.without(context_.network, layer()), counts},
          scores);
  }

  void score(const Knowledge& known, double* scores) const {
    const Family& family = context_.family();
    const Blocks own = count(known.partition, known.activity);
    const double degrees = known.activity.log_likelihood(context_.network, layer());
    for (int s = 0; s < size_of(known.counts); ++s) {
      const Blocks together = sum_of({known.counts[s], own});
      scores[s] = family.evidence(together) - family.evidence(known.counts[s]) + degrees +
                  gain_from_moving_nodes(known, together);
    }
  }

  // What the bound gains when each node takes the layer into account, one step of EM.
  double gain_from_moving_nodes(const Knowledge& known, const Blocks& counts) const {
    const int size = known.partition.size();
    if (size == 1) return 0;
    const NodeLikelihood likelihood(context_.family(), sums_, counts, known.partition,
                                    known.activity);
    std::vector<double> before(size), after(size), scratch;
    double gain = 0;
    for (int node = 0; node < context_.n_nodes(); ++node) {
      std::fill(after.begin(), after.end(), 0.0);
      likelihood.add_to(after.data(), 1, node, scratch);
      std::copy_n(known.node_weights[node], size, before.begin());
      const double normaliser = softmax(before.data(), size);
      gain -= std::inner_product(after.begin(), after.end(), before.begin(), normaliser);
      add_scaled(after.data(), 1, known.node_weights[node], size);
      gain += softmax(after.data(), size);
    }
    return gain;
  }

  const Context& context_;
  int index_;
  SummedLayers sums_;
};

}  // namespace

Table score_layers(const Context& context, const Model& model, const LayerSet& layers) {
  Table scores(size_of(layers), count_strata(model));
  context.workers.for_each(size_of(layers), [&](int i) {
    const LayerScorer scorer(context, layers[i]);
    double* next = scores[i];
    for (const GroupPtr& group : model) {
      scorer.score(*group, next);
      next += group->n_strata();
    }
  });
  return scores;
}

std::vector<double> score_layers_alone(const Context& context, const LayerSet& layers) {
  std::vector<double> scores(layers.size());
  context.for_each_fit(size_of(layers), [&](int i) {
    // A fixed stream, so that a layer's score depends on nothing else.
    scores[i] = fit_group(context, {{layers[i]}, {}, {}}, Random(0))->score;
  });
  return scores;
}

}  // namespace smlsbm
