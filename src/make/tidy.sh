#!/bin/sh
# Runs clang-tidy on every translation unit of a build folder, on all cores. The lint build joins
# each target's files into a few units, so that the libraries' headers are read a few times only.
#
# In a joined unit a template is parsed only if it is used, which skips most of Eigen and Boost. The
# vector kernels stand alone and are parsed whole: which templates they use depends on the target.
#
#   tidy.sh BUILD
set -eu
sed -n 's/^ *"file": "\(.*\)",\{0,1\}$/\1/p' "$1/compile_commands.json" | sort -u | tr '\n' '\0' |
  xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" sh -c '
    case $1 in */Unity/*) parsing=-fdelayed-template-parsing ;; *) parsing=-fno-delayed-template-parsing ;; esac
    exec clang-tidy --quiet -p "$0" --config-file=.clang-tidy --extra-arg=$parsing \
      --extra-arg=-Wno-delayed-template-parsing-in-cxx20 --extra-arg=-Wno-unknown-warning-option \
      --extra-arg=-Wno-unused-command-line-argument --extra-arg=-fno-caret-diagnostics \
      --extra-arg=-Wreserved-identifier "$1"' "$1"
echo 'clang-tidy finds nothing.'
