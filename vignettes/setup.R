knitr::opts_chunk$set(collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4.5, dpi = 66)
options(latentvol.threads = 2, cli.progress_show_after = Inf, width = 100, knitr.kable.NA = "")
set.seed(1)

# Palette images keep the installed package under CRAN's 5 MB.
if (nzchar(Sys.which("pngquant"))) {
  knitr::knit_hooks$set(pngquant = knitr::hook_pngquant)
  knitr::opts_chunk$set(pngquant = "24 --nofs --strip")
}
