# shellcheck shell=bash disable=SC2034
# Sourced by the scripts that install and build. All that it prints goes to stderr, so their own output stays clean.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build libcaf-dev libcereal-dev libcli11-dev libeigen3-dev libfmt-dev libmatio-dev
  libmetis-dev libpugixml-dev libspdlog-dev libssl-dev libyaml-cpp-dev nlohmann-json3-dev zlib1g-dev)
fleet_packages=(cyclonedds-dev cyclonedds-tools libfastrtps-dev libfastcdr-dev iproute2 python3-yaml)

# Debian's own, which is the one that sees Debian's Python packages.
python=/usr/bin/python3
export PYTHONDONTWRITEBYTECODE=1

need_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. Lento needs what Debian calls: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package; do
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || { echo "Run this as root, then try again: apt-get install ${missing[*]}" >&2; exit 1; }
    as_root=(sudo)
  fi
  echo "Installing${as_root:+ with sudo}: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [CMAKE_OPTION…]
configure() {
  local folder=$root/$1 generator=()
  [[ -e $folder/CMakeCache.txt ]] || generator=(-G Ninja)
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "${@:2}" >/dev/null
}

# build FOLDER [TARGET…]
build() {
  cmake --build "$root/$1" --parallel "$(nproc)" --target "${@:2}" >&2
}

need_test_tools() {
  local node=() npm_packages=(@mcap/core@2.2.2 playwright-core@1.56.1)
  command -v npm >/dev/null || node=(nodejs npm)
  need_packages "${build_packages[@]}" "${fleet_packages[@]}" "${node[@]}" doctest-dev chromium colcon dpkg-dev file \
    git graphviz openssl pkgconf python3-colcon-cmake python3-colcon-recursive-crawl python3-networkx python3-pandas
  [[ $(cat "$root/build/node/installed" 2>/dev/null) == "${npm_packages[*]}" ]] && return
  echo "Installing into build/node: ${npm_packages[*]}" >&2
  npm install --prefix "$root/build/node" --no-audit --no-fund --ignore-scripts --silent "${npm_packages[@]}" >&2
  echo "${npm_packages[*]}" >"$root/build/node/installed"
}
