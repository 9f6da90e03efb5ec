shares <- read.csv(file.path(shared, "data", "dax_shares.csv"))
shares <- 100 * diff(log(as.matrix(shares[shares$date >= "2003-03-04" & shares$date <= "2005-02-17", -1])))
shares <- shares[rowSums(shares != 0) > 0, ]
in_g("Three regimes of four shares, all starts", 8, function() regime_fit(shares, 3), 3, 2)
in_g("Quasi-maximum likelihood", 0.1, function() svm_fit(y, mean = "constant", method = "qml"), warm = 30)
indices <- log_returns(EuStockMarkets)
in_g("Multivariate fit of four indices", 20, function() msv_fit(indices), 3, 1)
