#!/bin/sh
# Makes sure that the packages of some groups in packages.txt are installed.
#
#   packages.sh GROUP...
#
# On Debian it installs what is missing with apt, through sudo unless it is root. INSTALL=0 forbids
# that. Elsewhere it lists what it cannot find.
set -eu
list=$(dirname "$0")/packages.txt

is_debian() { command -v dpkg-query >/dev/null && command -v apt-get >/dev/null; }

is_present() { # package, sign
  if is_debian; then
    dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed && return
    # gnuplot comes in flavours that exclude each other, and any will do.
    [ "$2" = gnuplot ] && command -v gnuplot >/dev/null
    return
  fi
  command -v "$2" >/dev/null && return
  for prefix in /usr /usr/local /opt/homebrew $(echo "${CMAKE_PREFIX_PATH:-}" | tr ':;' '  '); do
    [ -e "$prefix/$2" ] && return
  done
  return 1
}

missing=
while read -r group package sign; do
  case " $* " in *" $group "*) ;; *) continue ;; esac
  is_present "$package" "$sign" </dev/null || missing="$missing $package"
done <"$list"
[ -n "$missing" ] || exit 0

echo "These packages are missing:$missing" >&2
if ! is_debian; then
  echo "Those are Debian's names. Install your system's equivalents, or add their prefix to" \
    "CMAKE_PREFIX_PATH, and run make again." >&2
  exit 1
fi
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
if [ "${INSTALL:-1}" = 0 ] || { [ -n "$as_root" ] && ! command -v sudo >/dev/null; }; then
  echo "Install them as root, and run make again: apt-get install$missing" >&2
  exit 1
fi
echo "Installing them with apt (INSTALL=0 forbids this)." >&2
# One unreachable source fails the update, and need not stop the installation.
$as_root apt-get -qq update || true
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -y --no-install-recommends install $missing
