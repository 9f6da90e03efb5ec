#!/usr/bin/env bash
# Installs what a task needs and lacks: `run` for using the package, `build` for its tarball and vignettes, `site` for
# its web pages, `develop` for all the rest.
set -euo pipefail

commands=(R:r-base-core javac:default-jdk-headless mvn:maven)
packages=(rJava cli generics data.table htmltools base64enc)
if [ "${1:-run}" != run ]; then
  commands+=(pandoc:pandoc pngquant:pngquant)
  packages+=(knitr rmarkdown MASS)
fi
if [ "${1:-run}" = site ]; then
  packages+=(pkgdown fGarch ggplot2)
elif [ "${1:-run}" = develop ]; then
  commands+=(qpdf:qpdf checkbashisms:devscripts)
  packages+=(testthat callr withr lintr roxygen2 fGarch zoo xts tibble
    ggplot2 posterior loo future future.apply bit64 readxl openxlsx zip timeSeries lmtest)
  [ ! -d /usr/share/i18n/locales ] && command -v apt-get >/dev/null && commands+=(locale-gen:locales)
fi

missing_commands() {
  for entry in "${commands[@]}"; do
    command -v "${entry%%:*}" >/dev/null || echo "$entry"
  done
}

missing_packages() {
  if command -v Rscript >/dev/null; then
    Rscript -e 'p <- commandArgs(TRUE); writeLines(p[!nzchar(vapply(p, function(x) system.file(package = x), ""))])' "${packages[@]}"
  else
    printf '%s\n' "${packages[@]}"
  fi
}

lacking_commands=$(missing_commands)
lacking_packages=$(missing_packages)
[ -n "$lacking_commands$lacking_packages" ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "There is no apt here. Install these, then run make again:" >&2
  for entry in $lacking_commands; do
    case ${entry%%:*} in
      R) echo "  R 4.1 or later" ;;
      javac) echo "  a JDK, version 17 or later" ;;
      *) echo "  ${entry##*:}" ;;
    esac >&2
  done
  [ -z "$lacking_packages" ] ||
    echo "  in R: install.packages(c($(printf '"%s", ' $lacking_packages | sed 's/, $//')))" >&2
  exit 1
fi

debian=()
for entry in $lacking_commands; do debian+=("${entry##*:}"); done
for name in $lacking_packages; do debian+=("r-cran-$(echo "$name" | tr '[:upper:]' '[:lower:]')"); done

as_root=()
if [ "$(id -u)" != 0 ]; then
  command -v sudo >/dev/null || { echo "As root, run: apt-get install ${debian[*]}" >&2; exit 1; }
  as_root=(sudo)
fi
echo "Installing ${debian[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  "${debian[@]}" >/dev/null

# R finds Java through paths that it records once; another JDK may have come first.
Rscript -e 'rJava::.jinit()' >/dev/null 2>&1 || "${as_root[@]}" R CMD javareconf >/dev/null
