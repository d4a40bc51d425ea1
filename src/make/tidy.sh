#!/bin/sh
# Runs clang-tidy on every translation unit of a build folder, on all cores. The lint build joins
# each target's files into a few units, so that the libraries' headers are read a few times only.
#
#   tidy.sh BUILD
set -eu
sed -n 's/^ *"file": "\(.*\)",\{0,1\}$/\1/p' "$1/compile_commands.json" | sort -u | tr '\n' '\0' |
  xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" clang-tidy --quiet -p "$1" --config-file=.clang-tidy \
    --extra-arg=-fno-caret-diagnostics --extra-arg=-Wno-unknown-warning-option \
    --extra-arg=-Wno-unused-command-line-argument --extra-arg=-Wreserved-identifier
echo 'clang-tidy finds nothing.'
