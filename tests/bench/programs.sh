#!/bin/sh
# Times one run of the whole program on one thread, on two, and on two MPI ranks.
#
#   programs.sh BINARIES WITH_MPI FOLDER
set -eu
run="$1/wavemap run --domain quarter --points 1281 --t-end 0.4 --every 256 --checkpoint-seconds 0 --force"
rm -rf "$3/ranks"
$run --threads 1 --out "$3/one"
$run --threads 2 --out "$3/threads"
[ "$2" = 1 ] || exit 0
OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_btl=self,vader \
  mpirun --bind-to none -n 2 $run --threads 1 --out "$3/ranks"
