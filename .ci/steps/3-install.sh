# Installs in every way that the manual names, and runs `quick` in an empty folder each time.
# What is checked is that each source is complete. So the builds are unoptimised, and reuse the tests' dependencies.
set -euo pipefail
export CARGO_TARGET_DIR="$PWD/target"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

runs_quick() {
  mkdir "$1/empty"
  (cd "$1/empty" && ../bin/schedlab run quick > /dev/null && test -s results/quick/report.html)
}

cargo install --quiet --debug --locked --git "file://$PWD" --root "$work/git"
runs_quick "$work/git"

rm -f target/package/*.crate
cargo package --quiet --workspace --exclude schedlab-python --locked --no-verify --allow-dirty
for crate in target/package/*.crate; do tar -xzf "$crate" -C "$work"; done
# A packaged crate has lost the workspace's profiles, and would compile every dependency anew.
sed -n '/^\[profile/,$p' Cargo.toml > "$work/profiles.toml"
# Our other crates are in no registry, so each is taken from its own package.
patches=()
for manifest in "$work"/schedlab-*/Cargo.toml; do
  name=$(sed -n 's/^name = "\(.*\)"$/\1/p' "$manifest" | head -n 1)
  if [ "$name" != schedlab-experiments ]; then
    patches+=(--config "patch.crates-io.$name.path='$(dirname "$manifest")'")
  fi
done
cargo install --quiet --debug --locked --path "$work"/schedlab-experiments-* --root "$work/crates" \
  --config "$work/profiles.toml" "${patches[@]}"
runs_quick "$work/crates"

pip_installs() {
  python3 -m venv --without-pip "$work/$1"
  MATURIN_PEP517_ARGS="--profile dev" pip --python "$work/$1/bin/python" install --quiet --no-cache-dir "$2"
  runs_quick "$work/$1"
}

pip_installs pip-git "git+file://$PWD"
maturin sdist --out "$work/sdist"
pip_installs pip-sdist "$work"/sdist/*.tar.gz
