# shellcheck shell=bash disable=SC2034
# Sourced by the scripts that install and build. All that it prints goes to stderr, so their own output stays clean.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build libcaf-dev libcereal-dev libcli11-dev libeigen3-dev libfmt-dev libmatio-dev
  libmetis-dev libpng-dev libpugixml-dev libspdlog-dev libssl-dev libutfcpp-dev libyaml-cpp-dev nlohmann-json3-dev
  zlib1g-dev)
fleet_packages=(cyclonedds-dev cyclonedds-tools libfastrtps-dev libfastcdr-dev iproute2 python3-yaml)

# Debian's own, which is the one that sees Debian's Python packages.
python=/usr/bin/python3
export PYTHONDONTWRITEBYTECODE=1

is_installed() {
  [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

can_install() {
  command -v apt-get >/dev/null && { ((EUID == 0)) || command -v sudo >/dev/null; }
}

apt_get() {
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq "$@" >/dev/null
}

need_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu, so nothing is installed. Lento needs what Debian calls: $*" >&2
    return
  fi
  local package missing=()
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  can_install || { echo "Run this as root, then try again: apt-get install ${missing[*]}" >&2; exit 1; }
  echo "Installing: ${missing[*]}" >&2
  apt_get update
  apt_get install -y --no-install-recommends "${missing[@]}"
}

# Installs those that this system offers, and names the others. Under LENTO_ALL_TESTS it needs them all.
want_packages() {
  if [[ ${LENTO_ALL_TESTS-} ]] || ! command -v dpkg-query >/dev/null; then
    need_packages "$@"
    return
  fi
  local package offered=() lacking=()
  if can_install && ! compgen -G '/var/lib/apt/lists/*_Packages*' >/dev/null; then apt_get update || true; fi
  for package; do
    is_installed "$package" && continue
    if can_install && [[ $(LC_ALL=C apt-cache policy "$package") =~ Candidate:\ [0-9] ]]; then
      offered+=("$package")
    else
      lacking+=("$package")
    fi
  done
  if ((${#offered[@]})) && ! (need_packages "${offered[@]}"); then lacking+=("${offered[@]}"); fi
  ((${#lacking[@]} == 0)) || echo "Not to be had here, so what needs them is left out: ${lacking[*]}" >&2
}

# configure FOLDER [CMAKE_OPTION…]
configure() {
  local folder=$root/$1 generator=()
  [[ -e $folder/CMakeCache.txt ]] || generator=(-G Ninja)
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=NOTICE "${@:2}" >/dev/null
}

# build FOLDER [TARGET…]
build() {
  cmake --build "$root/$1" --parallel "$(nproc)" --target "${@:2}" >&2
}

want_test_tools() {
  local node=() npm_packages=(@foxglove/schemas@2.1.0 @mcap/core@2.2.2 ajv@8.17.1 playwright-core@1.56.1)
  command -v npm >/dev/null || node=(nodejs npm)
  want_packages "${fleet_packages[@]}" "${node[@]}" doctest-dev chromium colcon dpkg-dev file g++-aarch64-linux-gnu git \
    graphviz openssl pkgconf python3-colcon-cmake python3-colcon-recursive-crawl qemu-user
  [[ $(cat "$root/build/node/installed" 2>/dev/null) == "${npm_packages[*]}" ]] && return
  if node -e 'process.exit(+(parseInt(process.versions.node) < 18))' 2>/dev/null &&
    npm install --prefix "$root/build/node" --no-audit --no-fund --ignore-scripts --silent "${npm_packages[@]}" >&2; then
    echo "${npm_packages[*]}" >"$root/build/node/installed"
  else
    echo "The tests in a browser and of MCAP are left out: they need Node.js 18, and from npm ${npm_packages[*]}" >&2
  fi
}

# Debian's Python with its packages, and from PyPI the tools that Debian lacks.
venv=$root/build/venv
make_venv() {
  local tools=(nanobind==3.1.0 ruff==0.6.9)
  [[ $(cat "$venv/installed" 2>/dev/null) == "${tools[*]}" ]] && return
  "$python" -m venv --system-site-packages "$venv" >&2 && "$venv/bin/pip" install --quiet "${tools[@]}" >&2 &&
    echo "${tools[*]}" >"$venv/installed"
}

# Configures build/ with the tests, and with the Python package where that can be had.
configure_tests() {
  local has_python=ON
  want_packages python3-dev python3-matplotlib python3-networkx python3-pandas python3-pytest python3-scipy python3-venv
  if ! { make_venv && "$venv/bin/python" -c 'import matplotlib, networkx, pandas, pytest, scipy'; }; then
    echo "The Python package is left out: it needs nanobind, and its tests pytest and the optional packages." >&2
    [[ -z ${LENTO_ALL_TESTS-} ]] || exit 1
    has_python=OFF
  fi
  configure build -DLENTO_TESTS=ON -DLENTO_PYTHON=$has_python -DPython_EXECUTABLE="$venv/bin/python"
}
