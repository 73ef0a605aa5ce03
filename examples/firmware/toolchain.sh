# Sourced by the run scripts: finds or installs what bare-metal builds need.
# shellcheck shell=bash

CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/pac-fec
PATH=$PATH:$CACHE/tools/bin
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# This checkout's tool, unless PACFEC names another build of it.
pacfec() {
    if [ -n "${PACFEC:-}" ]; then
        "$PACFEC" "$@"
    else
        cargo run --quiet --manifest-path "$ROOT/Cargo.toml" --bin pacfec -- "$@"
    fi
}

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# need PACKAGE ABSOLUTE_PATH_OR_COMMAND: installs the Debian package unless the latter is there.
# Scripts that run side by side name one file in APT_LOCK, so that none sees half a package.
need() {
    if [ -n "${APT_LOCK:-}" ]; then
        { flock 8 && install_if_missing "$@"; } 8>"$APT_LOCK"
    else
        install_if_missing "$@"
    fi
}

install_if_missing() {
    [[ $2 = /* && -e $2 ]] || command -v "$2" >/dev/null && return
    command -v apt-get >/dev/null || fail "$2 is missing; install it (Debian calls it $1)"
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    [ -n "${APT_UPDATED:-}" ] || "${as_root[@]}" apt-get update -qq >&2
    APT_UPDATED=1
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$1" >&2
}

# need_crate NAME VERSION: installs a Rust tool into the cache unless it is on the PATH.
need_crate() {
    command -v "$1" >/dev/null && return
    # Unoptimised, since building these tools takes far longer than running them.
    (cd / && CARGO_PROFILE_DEV_DEBUG=false \
        cargo install --quiet --locked --debug --root "$CACHE/tools" "$1@$2")
}

# select_core CORE: sets TARGET, the BACKEND that the library should choose there, the firmware's
# FEATURES, and QEMU.
select_core() {
    FEATURES=()
    case $1 in
    m4)
        TARGET=thumbv7em-none-eabihf BACKEND=arm-dsp
        QEMU=(qemu-system-arm -machine mps2-an386)
        need qemu-system-arm qemu-system-arm
        ;;
    m3)
        TARGET=thumbv7m-none-eabi BACKEND=scalar
        QEMU=(qemu-system-arm -machine mps2-an385)
        need qemu-system-arm qemu-system-arm
        ;;
    m7)
        TARGET=thumbv7em-none-eabihf BACKEND=arm-dsp
        QEMU=(qemu-system-arm -machine mps2-an500)
        need qemu-system-arm qemu-system-arm
        ;;
    m33)
        TARGET=thumbv8m.main-none-eabihf BACKEND=arm-dsp
        QEMU=(qemu-system-arm -machine mps2-an505)
        need qemu-system-arm qemu-system-arm
        ;;
    m33-no-dsp)
        select_core m33
        TARGET=thumbv8m.main-none-eabi BACKEND=scalar FEATURES=(--no-default-features)
        ;;
    m0)
        TARGET=thumbv6m-none-eabi BACKEND=scalar
        QEMU=(qemu-system-arm -machine microbit -global nrf51-soc.sram-size=0x40000)
        need qemu-system-arm qemu-system-arm
        ;;
    rv32)
        TARGET=riscv32imac-unknown-none-elf BACKEND=scalar
        QEMU=(qemu-system-riscv32 -machine virt -bios none)
        need qemu-system-misc qemu-system-riscv32
        ;;
    a64)
        TARGET=aarch64-unknown-none BACKEND=neon
        QEMU=(qemu-system-aarch64 -machine virt -cpu cortex-a53 -nic none)
        need qemu-system-arm qemu-system-aarch64
        ;;
    *) fail "unknown core '$1': choose from m0, m3, m4, m7, m33, m33-no-dsp, rv32 and a64" ;;
    esac
    need llvm llvm-objdump
}

# emulate IMAGE: runs it on the selected core.
emulate() {
    local status=0
    # With -icount shift=0 the guest's clock advances by 1 ns an instruction.
    timeout 300 "${QEMU[@]}" -display none -monitor none -serial none -icount shift=0 \
        -semihosting-config enable=on,target=native -kernel "$1" </dev/null || status=$?
    case $status in
    0) ;;
    3) fail "$1 overflowed its stack" ;;
    4) fail "$1 took a fault" ;;
    124) fail "$1 did not finish" ;;
    *) fail "$1 ended with status $status" ;;
    esac
}

has_rustup_target() {
    [ -d "$(rustc --print target-libdir --target "$TARGET")" ]
}

# cross build|clippy ARGS...: cargo for TARGET, with rustup's target if it is installed.
cross() {
    local command=$1
    shift
    if has_rustup_target; then
        cargo "$command" --target "$TARGET" "$@"
        return
    fi
    debian_sysroot
    local cargo=/usr/bin/cargo
    if [ "$command" = clippy ]; then
        need rust-web-clippy /usr/bin/cargo-clippy
        cargo=/usr/bin/cargo-clippy
    fi
    CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTFLAGS="--sysroot=$SYSROOT" \
        "$cargo" "$command" --target "$TARGET" "$@"
}

# Debian ships a compiler and its library's source, but no bare-metal targets. This builds
# `core` once into SYSROOT, laid out as rustup would, so that all else builds on stable.
debian_sysroot() {
    need rustc-web /usr/bin/rustc
    need cargo-web /usr/bin/cargo
    need rust-web-src /usr/lib/rustlib/src/rust/library
    SYSROOT=$CACHE/sysroot-$(/usr/bin/rustc -V | cut -d' ' -f2)
    [ -d "$SYSROOT/lib/rustlib/$TARGET" ] && return

    local host work
    host=$(rustc --print host-tuple)
    mkdir -p "$SYSROOT/lib/rustlib/$host/bin"
    # Debian's compiler has no linker for these targets; rustup's has.
    ln -sf "$(rustc --print sysroot)/lib/rustlib/$host/bin/rust-lld" "$SYSROOT/lib/rustlib/$host/bin/"

    echo "building core for $TARGET, once" >&2
    work=$(mktemp -d "$SYSROOT/build.XXXXXX")
    mkdir -p "$work/src" "$work/$TARGET/lib"
    printf '[package]\nname = "sysroot"\nedition = "2021"\n[workspace]\n' >"$work/Cargo.toml"
    echo '#![no_std]' >"$work/src/lib.rs"
    (cd "$work" && RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
        RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
        /usr/bin/cargo build --quiet --release -Zbuild-std=core --target "$TARGET" --target-dir out)
    cp "$work/out/$TARGET"/release/deps/lib{core,compiler_builtins}-*.{rlib,rmeta} "$work/$TARGET/lib"
    # Another script may have built it meanwhile.
    mv "$work/$TARGET" "$SYSROOT/lib/rustlib/" 2>/dev/null || [ -d "$SYSROOT/lib/rustlib/$TARGET" ]
    rm -r "$work"
}

panic_paths() {
    llvm-nm --demangle "$1" | grep -E 'panic|unwind|_fail(ed)?$' || true
}

# Routines where floating point is done in software, and instructions where there is an FPU.
floating_point() {
    llvm-nm --demangle "$1" | grep -E 'libm::|::float::|__aeabi_(c?[fd][a-z2]+|u?[il]2[fd])$|__[a-z]+[sd]f([0-9]|[sd]i)?$' || true
    case $TARGET in
    thumbv7em-* | thumbv8m*) llvm-objdump -d --mcpu=cortex-m33 "$1" | grep -E '\sv(add|sub|n?mul|div|cvt|cmp|sqrt|fm[as])\S*\.f(32|64)' || true ;;
    aarch64-*) llvm-objdump -d "$1" | grep -E '\s(f(add|sub|mul|div|cvt|cmp|sqrt)\w*|[su]cvtf)\s' || true ;;
    esac
}

integer_only() {
    local found
    found=$(panic_paths "$1" && floating_point "$1")
    [ -z "$found" ] || fail "$1 can panic or uses floating point:"$'\n'"$found"
}
