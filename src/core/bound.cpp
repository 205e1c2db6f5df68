#include "bound.h"

#include <cmath>
#include <utility>

#include "block_counts.h"
#include "special.h"

namespace smlsbm {
namespace {

Spread spread_between(const Family& family, const std::vector<Blocks>& parts,
                      const Blocks& whole) {
  Spread spread;
  if (parts.size() == 1) return spread;
  whole.for_each_block([&](int m, int k) {
    const Cell pooled = whole.block(m, k);
    for (const Blocks& part : parts) {
      spread.deviance += family.deviance(part.block(m, k), pooled);
    }
    spread.freedom += family.freedom(pooled, size_of(parts));
  });
  return spread;
}

}  // namespace

double community_size_term(const Context& context, double size) {
  return context.network.options.plug_in ? x_log_ratio(size, context.n_nodes())
                                         : log_gamma(size + 1);
}

double community_count_term(const Context& context, const Pool& pool, int n_communities) {
  if (!context.network.options.plug_in) {
    return labelling_prior(context.n_nodes(), n_communities);
  }
  const double n = context.n_nodes(), size = n_communities;
  const double pairs = pool.strata.front().n_layers * n * (n - 1) / 2;
  return -(size * (size + 1) / 2 * std::log(pairs) + (size - 1) * std::log(n)) / 2;
}

BlockFit evaluate(const Context& context, const Pool& pool, Partition partition) {
  BlockFit fit;
  fit.partition = std::move(partition);
  for (const SummedLayers& stratum : pool.strata) {
    fit.counts.push_back(count_blocks(context, stratum, fit.partition, pool.activity));
  }
  const Blocks whole = sum_of(fit.counts);
  fit.spread = spread_between(context.family(), fit.counts, whole);

  double complete =
      context.family().evidence(whole) + fit.spread.evidence() + pool.activity.evidence();
  for (const double size : fit.partition.sizes()) {
    complete += community_size_term(context, size);
  }
  const double entropy = context.sum_over_slices(
      [&](int begin, int end) { return fit.partition.entropy(begin, end); });
  fit.score = complete + community_count_term(context, pool, fit.size());
  if (context.network.options.plug_in) {
    fit.bound = complete + entropy;
  } else {
    fit.bound = fit.score += entropy;
  }
  return fit;
}

}  // namespace smlsbm
