# Installs from a git URL and from the packaged crates, and runs `quick` in an empty folder.
# The shared target folder lets both reuse the dependencies of the release build.
set -euo pipefail
export CARGO_TARGET_DIR="$PWD/target"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

runs_quick() {
  mkdir "$1/empty"
  (cd "$1/empty" && ../bin/schedlab run quick > /dev/null && test -s results/quick/report.html)
}

cargo install --quiet --locked --git "file://$PWD" --root "$work/git"
runs_quick "$work/git"

rm -f target/package/*.crate
cargo package --quiet --workspace --locked --no-verify --allow-dirty
for crate in target/package/*.crate; do tar -xzf "$crate" -C "$work"; done
# A packaged crate has lost the workspace's profiles, and would compile every dependency anew.
sed -n '/^\[profile/,$p' Cargo.toml > "$work/profiles.toml"
cargo install --quiet --locked --path "$work"/schedlab-experiments-* --root "$work/crates" \
  --config "$work/profiles.toml" \
  --config "patch.crates-io.schedlab.path='$(echo "$work"/schedlab-[0-9]*)'" \
  --config "patch.crates-io.schedlab-generators.path='$(echo "$work"/schedlab-generators-*)'"
runs_quick "$work/crates"
