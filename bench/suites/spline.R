merck <- returns("merck_microsoft.csv", "2000-01-03", "2007-12-31", "merck")
in_g("Spline fit at a given lambda", 4, function() svm_fit(merck, svm_spline(lambda = 4096)), 3, 2)
set.seed(1)
in_g("Spline fit with cross-validation, 40 partitions", 150, function() svm_fit(merck, "spline"), 1, 0)
