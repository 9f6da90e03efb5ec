section("Calibration of the posterior: 400 series of 300 returns, each from its own draw of the prior", {
  ranks <- replicate(400, calibration_ranks(300, 400))
  say("The true value's rank among the draws should be uniform: its counts by fifths, and a Kolmogorov-Smirnov test.")
  show_table(t(apply(ranks, 1, function(u) c(table(cut(u, 0:5 / 5)), p = round(ks.test(u, "punif")$p.value, 3)))))
})
