# Sourced by the other scripts. `require NAME...` installs what is missing on Debian and Ubuntu,
# and elsewhere names it and stops.

has_library() {
    { ldconfig -p || /sbin/ldconfig -p; } 2>/dev/null | grep "$1" >/dev/null
}

has_vulkan_driver() {
    [ -n "${VK_ICD_FILENAMES:-}${VK_DRIVER_FILES:-}" ] && return
    for folder in /usr/share /usr/local/share /etc /run/opengl-driver/share; do
        ls "$folder"/vulkan/icd.d/*.json >/dev/null 2>&1 && return
    done
    return 1
}

# Prints the Debian packages that a need still lacks.
lacking() {
    case $1 in
    build)
        command -v cc >/dev/null || echo build-essential
        ;;
    adapter)
        has_library libvulkan.so.1 || echo libvulkan1
        has_vulkan_driver || echo mesa-vulkan-drivers
        ;;
    x11)
        has_library libxkbcommon-x11.so.0 || echo libxkbcommon-x11-0
        has_library libX11-xcb.so.1 || echo libx11-xcb1
        has_library libXcursor.so.1 || echo libxcursor1
        has_library libXi.so.6 || echo libxi6
        ;;
    python)
        python3 -c 'import ensurepip' 2>/dev/null || echo python3-venv
        ;;
    node)
        command -v npm >/dev/null || echo nodejs npm
        ;;
    chromium)
        command -v "${CHROMIUM:-chromium}" >/dev/null || echo chromium
        has_library libEGL.so.1 || echo libegl1 libgl1-mesa-dri
        has_library libGLESv2.so.2 || echo libgles2
        ;;
    glslang)
        command -v glslangValidator >/dev/null || echo glslang-tools
        ;;
    virtual-display)
        command -v Xvfb >/dev/null || echo xvfb
        command -v xdotool >/dev/null || echo xdotool
        ;;
    esac
}

require() {
    command -v cargo >/dev/null || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    if ! command -v cargo >/dev/null; then
        echo "Graver needs Rust 1.95 or newer. Install it from https://rustup.rs and run this again." >&2
        exit 1
    fi
    # Other systems bring their own graphics and window libraries.
    [ "$(uname -s)" = Linux ] || return 0
    packages=$(for need in "$@"; do lacking "$need"; done | tr '\n' ' ')
    [ -n "$packages" ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "Missing, by their Debian names: $packages" >&2
        echo "Install this system's packages for them and run this again." >&2
        exit 1
    fi
    as_root=
    [ "$(id -u)" = 0 ] || as_root=sudo
    echo "Installing with ${as_root:+sudo }apt-get: $packages" >&2
    $as_root apt-get update -qq
    # shellcheck disable=SC2086 # The list is meant to split.
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages >&2
}

# Sets GRAVER to a debug build of the command. `cargo build` would compile again what the tests have built already.
build_graver() {
    require build
    cargo test --locked --no-run --test structure
    GRAVER=$(realpath "${CARGO_TARGET_DIR:-target}/debug/graver")
}
