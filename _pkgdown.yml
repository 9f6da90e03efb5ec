destination: build/site
template:
  bootstrap: 5
  bslib:
    primary: "#08457E"
navbar:
  structure:
    left: [intro, reference, articles, news]
    right: []
news:
  cran_dates: false

articles:
  - title: Guides
    navbar: Guides
    contents: [latentvol, choosing, more-data, portfolios, validating, paper, rugarch-stochvol]
  - title: The papers
    navbar: The papers
    contents: [in-mean, bayes, splines, regimes, quick]

reference:
  - title: From a file to returns
    contents: [read_prices, log_returns, range_variance, realized_variance, describe_returns]
  - title: Fit one series
    contents: [auto_fit, svm_fit, known-in-advance, side-inputs, two-components, typical-prior, svm_control, svm_spline,
      quick-estimators, svm_fit_many, baseline_fit, pool_fits]
  - title: Read a fit
    contents: [summary.latentvol_fit, decode, one-step, intervals, svm_fit-methods, tidiers, draw_paths]
  - title: Forecasts and risk
    contents: [predict.latentvol_fit, tail_risk, forecast_distribution, news_impact, extend_fit, risk_report]
  - title: Test and compare
    contents: [backtest, as_backtest, backtest-tests, backtest-methods, compare_fits, backtest-league,
      anova.latentvol_fit, model_moments, bootstrap_fit]
  - title: Portfolios and regimes
    contents: [portfolio_fit, read_holdings, positions, stress, forecast_covariance, risk_contributions, regime_fit,
      msv_fit]
  - title: Bayesian inference
    contents: [svm_bayes, svm_prior, svm_bayes-methods]
  - title: Plots
    contents: [plot.svm_fit, plot.svm_forecast, plot.fit_comparison, plot.portfolio_fit, panel-plots, autoplot-methods]
  - title: Simulation and distributions
    contents: [svm_simulate, simulate.latentvol_fit, svm_loglik, smn]
  - title: Java, options and warnings
    contents: [latentvol-package, latentvol_sitrep]
