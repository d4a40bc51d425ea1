#!/bin/sh
# Each file is to be optimised as its command says. GCC takes the level of precompiled headers
# instead, without a word, so the two must agree.
#
#   levels.sh SOURCE BUILD
set -eu
awk '
  /"command":/ {
    level = "-O0"; headers = ""; file = $NF
    for (k = 1; k <= NF; ++k) {
      if ($k ~ /^-O/) level = $k
      if ($k ~ /cmake_pch\.hxx$/) headers = $k
    }
    ++commands
    if (/-x c\+\+-header/) made_at[headers] = level
    else if (headers != "") { wanted[file] = level; reads[file] = headers }
  }
  END {
    for (file in wanted) {
      if (wanted[file] == made_at[reads[file]]) continue
      print file " asks for " wanted[file] ", and gets " made_at[reads[file]] " from its headers"
      failed = 1
    }
    exit failed || commands == 0
  }' "$2/compile_commands.json"
