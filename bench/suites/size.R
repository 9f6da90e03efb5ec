set.seed(1)
long <- svm_simulate(1e6, c(mu = 0, phi = 0.97, sigma = 0.2, nu = 8), "t")$y
times <- race(function() decode(svm_fit(long, "t")), function() decode(svm_fit(long[1:1e5], "t")), times = 3, warm = 0)
report("Fit and decode, a million returns against 100,000", times[1] / times[2], "x", 12)
