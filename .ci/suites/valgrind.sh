# The runtime's tests, and the library's on both engines, with every block where valgrind sees it.
export BINDERY_SYSTEM_ALLOCATOR=1
memcheck=(valgrind --quiet --error-exitcode=9 --leak-check=full --errors-for-leak-kinds=definite --show-leak-kinds=definite)

tests=$(cargo test --release --locked -p bindery-runtime --lib --no-run --message-format=json |
    python3 -c 'import json, sys; print(*filter(None, (json.loads(line).get("executable") for line in sys.stdin)))')
"${memcheck[@]}" "$tests" --test-threads=1

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
for engine in native reference; do
    for program in crates/bindery/tests/library/{collections,documents,text}.bdy examples/binders/closures.bdy; do
        # Without --count-leaks, the engine is left for the process's exit to free.
        "${memcheck[@]}" --suppressions=.ci/suites/valgrind.supp \
            "$BINDERY" run --count-leaks --engine "$engine" "$program" -- "$folder" >/dev/null
    done
done
echo "the runtime's tests and the programs are clean"
