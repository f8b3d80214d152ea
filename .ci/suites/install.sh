# Installed outside the checkout, from Git and from a release archive, `bindery` runs the README's example.
root=$PWD
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

example=(run examples/recipes/to-html.bdy examples/recipes/recipes.xml)
grep -qF -- "${example[*]}" README.md
"$BINDERY" "${example[@]}" >"$folder/expected"
grep -q '</html>' "$folder/expected"

# From the folder $2, with nothing of this environment.
runs_example() {
    (cd "$2" && env -i "$1" "${example[@]}") | cmp - "$folder/expected"
}

archive=$(scripts/release "$folder")
(cd "$folder" && sha256sum --check --quiet "$archive.sha256" && tar -xzf "$archive")
unpacked=${archive%.tar.gz}
runs_example "$unpacked/bindery" "$unpacked"
bash -c 'source "$1" && COMP_WORDS=(bindery val) COMP_CWORD=1 && _bindery bindery val bindery &&
    [[ ${COMPREPLY[*]} == validate ]]' - "$unpacked/completions/bindery.bash"

# The working tree as a repository, with the same address and commit for as long as its files are the
# same. With the checkout's target folder, that lets Cargo reuse what it has built.
repository=$root/target/install-suite
rm -rf "$repository"
git init --quiet "$repository"
export GIT_{AUTHOR,COMMITTER}_{NAME=bindery,EMAIL=,DATE=2000-01-01T00:00:00Z}
git -C "$repository" --work-tree "$root" add --all
git -C "$repository" -c commit.gpgsign=false commit --quiet --message "The working tree"

# The install leaves its own binary where the other suites expect the checkout's.
trap 'rm -rf "$folder"; cargo build --quiet --release --locked' EXIT
cargo install --quiet --locked --git "file://$repository" --root "$folder/cargo" --target-dir "$root/target"
mkdir "$folder/elsewhere"
cp -R examples "$folder/elsewhere"
runs_example "$folder/cargo/bin/bindery" "$folder/elsewhere"
echo "both installs run the example"
