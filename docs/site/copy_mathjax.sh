#!/bin/sh
# Copies the parts of Debian's MathJax that the site uses, so that it works offline.
#
#   copy_mathjax.sh FOLDER
set -eu
mkdir -p "$1"
tar -C /usr/share/javascript/mathjax -chf - MathJax.js extensions jax/element jax/input/TeX \
  jax/output/SVG/config.js jax/output/SVG/jax.js jax/output/SVG/autoload jax/output/SVG/fonts/TeX |
  tar -C "$1" -xf -
