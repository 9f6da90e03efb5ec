for (family in c("t", "normal", "gt", "slash", "vg", "skew_t")) {
  in_g(paste("Fit with standard errors,", family), if (family == "t") 0.15 else 0.6, function() svm_fit(y, family))
}
in_g("Fit with leverage, normal", 1.5, function() svm_fit(y, leverage = TRUE))
in_g("Fit with leverage, t", 0.18, function() svm_fit(y, "t", leverage = TRUE))
for (family in c("sn", "sn_t", "sn_slash", "sn_vg")) {
  in_g(paste("Fit with standard errors,", family), NA, function() svm_fit(y, family), 3, 2)
}
