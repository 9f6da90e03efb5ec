for (family in c("t", "normal", "gt", "slash", "vg", "skew_t")) {
  in_g(paste("Fit with standard errors,", family), if (family == "t") 0.4 else 0.6, function() svm_fit(y, family))
}
