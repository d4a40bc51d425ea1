#!/bin/sh
# Builds CMake targets, configuring first if the folder is new or an option has changed. It is
# silent when there is nothing to do.
#
#   build.sh FOLDER [-DOPTION=VALUE...] TARGET...
set -eu
folder=$1
shift
options=
stale=
[ -e "$folder/build.ninja" ] || stale=yes
while case ${1:-} in -D*) true ;; *) false ;; esac; do
  options="$options $1"
  setting=${1#-D}
  grep -qsx "${setting%%=*}:[A-Z]*=${setting#*=}" "$folder/CMakeCache.txt" || stale=yes
  shift
done

mkdir -p "$folder"
# shellcheck disable=SC2086
if [ -n "$stale" ] && ! cmake -S . -B "$folder" -G Ninja $options >"$folder/configure.log" 2>&1; then
  cat "$folder/configure.log" >&2
  exit 1
fi
[ $# -gt 0 ] || exit 0
# Two steps always run, and say nothing of interest: the checks for new files and for a new commit.
status=$folder/build.status
{ code=0; ninja -C "$folder" -j "$(getconf _NPROCESSORS_ONLN)" "$@" || code=$?; echo $code >"$status"; } |
  { grep --line-buffered -v -e '^ninja: Entering' -e 'Re-checking globbed' -e 'Recording the commit' || true; }
exit "$(cat "$status")"
