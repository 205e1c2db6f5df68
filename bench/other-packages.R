# Strata NMI of the CRAN packages rMultiNet and graphclust, which must be installed.
# graphclust takes minutes for 30 layers, so it is run only on scenarios with 10.
# Run from the package's root: Rscript bench/other-packages.R

source("bench/scenarios.R")
source("bench/peers.R")

scored <- function(method) {
  function(network) {
    time <- seconds(strata <- method(network))
    c(nmi = nmi(network$strata, strata), seconds = time)
  }
}

print_table(
  "rMultiNet, given S and K, 5 networks each",
  over_scenarios(strata_scenarios, 5, scored(rmultinet_strata))
)
print_table("graphclust, 1 network each", over_scenarios(
  alist(two(10, 16), two(10, 20), two(10, 4), two(10, 14)), 1, scored(graphclust_strata)
))
