#!/usr/bin/env bash
# Installation by `cargo install --git`, from `cargo package` and from the release archive, on one build of FLINT.
set -euo pipefail

root=$PWD
target=${CARGO_TARGET_DIR:-$root/target}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Optimising our own crate twice more would take minutes and show nothing new. Its dependencies are reused as they are.
quickly=(--locked --target-dir "$target" --config profile.release.package.ellproof.opt-level=0)

works_outside_the_checkout() (
    binary=$1
    cd "$(mktemp -d -p "$scratch")"
    status=0
    "$binary" verify 2>message || status=$?
    [ $status -eq 2 ]
    grep -q 'ellproof init' message
    "$binary" init
    "$binary" verify
    "$binary" init --suite suite
    diff -r suite "$root/verify"
    [ "$("$binary" eval 'j(weierstrass(1, 0))')" = 1728 ]
)

flint_builds() {
    find "$target/release/build" -path '*/out/lib/libflint.a' -printf '%p\n' | sort
}
before=$(flint_builds)

echo "-- the release archive"
tar -C "$scratch" -xzf "$(DIST=$scratch scripts/release --this-cpu)" --one-top-level=archive --strip-components=1
if readelf --dynamic "$scratch/archive/bin/ellproof" | grep NEEDED; then
    echo "the released binary needs shared libraries" >&2
    exit 1
fi
works_outside_the_checkout "$scratch/archive/bin/ellproof"
man -M "$scratch/archive/share/man" ellproof-verify | grep -e --timeout
bash -n "$scratch/archive/share/bash-completion/completions/ellproof"

echo "-- cargo install --git"
CARGO_NET_GIT_FETCH_WITH_CLI=true cargo install --git "file://$root" --root "$scratch/git" "${quickly[@]}"
works_outside_the_checkout "$scratch/git/bin/ellproof"

echo "-- cargo package"
cargo package --locked --no-verify --allow-dirty --target-dir "$scratch/packaging"
tar -C "$scratch" -xzf "$scratch"/packaging/package/ellproof-*.crate --one-top-level=crate --strip-components=1
cargo install --path "$scratch/crate" --root "$scratch/package" "${quickly[@]}"
rm -r "$scratch/crate"
works_outside_the_checkout "$scratch/package/bin/ellproof"

[ "$(flint_builds)" = "$before" ] || { echo "FLINT was built again" >&2; exit 1; }

# Leave the optimised binary where the other scripts expect it.
cargo build --release --locked
