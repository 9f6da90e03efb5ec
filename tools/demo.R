# The README's example. The picture goes to the file that the first argument names.
library(latentvol)

y <- log_returns(EuStockMarkets[, "DAX"])
fit <- svm_fit(y, family = "t")
print(summary(fit))

picture <- commandArgs(trailingOnly = TRUE)[1]
png(picture, width = 1200, height = 860, res = 140)
plot(fit)
invisible(dev.off())
cat("\nThe plot is in", picture, "\n")
