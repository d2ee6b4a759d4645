# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2034
# What the scripts share: Debian's names for the packages, installing them, and building.

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=$(realpath -m "${GST_HDR_BUILD_DIR:-$source_dir/build}")

build_packages=(
  gcc libc6-dev meson ninja-build pkg-config
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev liborc-0.4-dev
  libcairo2-dev libpng-dev libopenexr-dev libzimg-dev libsoup-3.0-dev libjson-glib-dev
  libgstreamer-plugins-bad1.0-dev libavformat-dev libavcodec-dev libavutil-dev libswscale-dev
)
run_packages=(
  "${build_packages[@]}" fonts-dejavu-core
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good
  gstreamer1.0-plugins-bad gstreamer1.0-libav
  python3-gi gir1.2-gstreamer-1.0 gir1.2-gst-plugins-base-1.0
)
benchmark_packages=("${run_packages[@]}" python3-numpy ffmpeg)
test_packages=("${benchmark_packages[@]}" imagemagick python3-openimageio python3-pyopencolorio opencolorio-tools)
test_packages+=(gstreamer1.0-x gstreamer1.0-plugins-base-apps)  # textoverlay, gst-play-1.0
test_packages+=(chromium chromium-driver curl iproute2)
lint_packages=("${test_packages[@]}" git clang clang-format clang-tidy python3-flake8 mypy shellcheck)
lint_packages+=(eslint tidy groff-base)
packaging_packages=("${run_packages[@]}" git xz-utils build-essential debhelper curl)

# Debian's Python modules belong to the system's interpreter, which may not be first on PATH.
python=/usr/bin/python3
[ -x "$python" ] || python=python3

# Installs those of the named packages that are missing.
install_packages() {
  local package missing=() as_root=()

  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. Install your system's equivalents of these, if you have not:"
    printf '%s\n' "$@" | sort -u | xargs | fold -s -w 96 | sed 's/^/  /'
    return
  fi
  for package in $(printf '%s\n' "$@" | sort -u); do
    case $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) in
      *[ih]'i '*) ;;
      *) missing+=("$package") ;;
    esac
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing, and there is no sudo. As root, run:" >&2
      echo "  apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  # One stale source fails the update, though the packages may be had from the others.
  "${as_root[@]}" apt-get -qq update || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq -o DPkg::Lock::Timeout=120 install --no-install-recommends "${missing[@]}" || return
  found_new_packages=true
}

# Puts prometheus and promtool on PATH. Their package is only unpacked, into the build folder:
# installing it would start a server that listens on every address.
use_prometheus() {
  local folder=$build_dir/prometheus

  if command -v prometheus >/dev/null && command -v promtool >/dev/null; then
    return
  fi
  if [ ! -x "$folder/usr/bin/promtool" ] && command -v apt-get >/dev/null; then
    mkdir -p "$folder"
    (cd "$folder" && quietly apt-get download prometheus && dpkg-deb --extract ./*.deb .) ||
      echo "Could not fetch Prometheus, so the tests that need it will be skipped" >&2
  fi
  PATH=$PATH:$folder/usr/bin
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output status=0

  output=$("$@" 2>&1) || status=$?
  [ $status -eq 0 ] || printf '%s\n' "$output" >&2
  return $status
}

# Sets up the build folder, with any meson options given.
configure() {
  if [ ! -e "$build_dir/build.ninja" ]; then
    quietly meson setup "$build_dir" "$source_dir" "$@"
  elif [ $# -gt 0 ] || [ -n "${found_new_packages:-}" ]; then
    quietly meson setup --reconfigure "$build_dir" "$source_dir" "$@"
  fi
}

# Builds the plugin alone, and has this shell's GStreamer programs use it.
use_built_plugin() {
  configure
  echo "Building the plugin in $build_dir"
  quietly ninja -C "$build_dir" gst/libgsthdr.so
  export GST_PLUGIN_PATH_1_0=$build_dir/gst
  export GST_PRESET_PATH=$source_dir/data/presets
  export GST_REGISTRY_1_0=$build_dir/registry.bin
}
