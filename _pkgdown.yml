destination: site

template:
  bootstrap: 5

reference:
  - title: Fit a model
    contents:
      - smlsbm
      - smlsbm_options
      - smlsbm_control
  - title: Networks as input
    contents:
      - as_multiplex
      - read_multiplex
      - multiplex
  - title: From read counts to networks
    contents:
      - read_counts
      - correlation_layers
      - sparcc_cor
      - airway_swabs
  - title: Read a fit
    contents:
      - summary.smlsbm
      - plot.smlsbm
      - layer_strata
      - coef.smlsbm
      - tidy.smlsbm
      - as.hclust.smlsbm
      - aggregate_strata
  - title: Judge a fit
    contents:
      - strata_stability
      - strata_path
  - title: Predict and simulate
    contents:
      - predict.smlsbm
      - predict_links
      - simulate.smlsbm
      - sample_smlsbm
