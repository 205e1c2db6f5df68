set.seed(1)
rates <- matrix(c(0.5, 0.1, 0.1, 0.5), 2)
layers <- sample_smlsbm(
  strata = c(cheek = 1, tongue = 1, throat = 1, arm = 2, ear = 2),
  communities = list(rep(1:2, each = 20), rep(1:2, times = 20)),
  probabilities = list(rates, rates)
)
fit <- smlsbm(layers)
