#!/usr/bin/env bash
# lint.sh PLAIN-BUILD FUZZING-BUILD runs each linter on all the code. The builds tell clang-tidy how
# each file is compiled.
set -euo pipefail

plain=$(realpath "$1")
fuzzing=$(realpath "$2")
cd "$(dirname "$0")/.."

# files PATTERN lists the sources whose paths match an extended regular expression.
files() {
    find . -path './build*' -prune -o -name .git -prune -o -type f -print | grep -E "$1" | sort
}

# tidy OPTION... checks the files on standard input. {} stands for each.
tidy() {
    xargs --max-procs "$(nproc)" -I {} clang-tidy --quiet "$@" 2> >(grep -v ' generated\.$' >&2)
}

echo "clang-format"
files '\.(c|h|cpp|ino)$' | xargs clang-format --dry-run --Werror

echo "layers"
tests/layers.sh "$plain"

echo "shellcheck"
files '\.(sh|bash)$|/run$|/mock/cmake$' | xargs shellcheck

# Debian 12 and 13 have no ruff. flake8 has the same default rules.
if command -v ruff >/dev/null; then
    echo "ruff"
    files '\.py$' | xargs ruff check --no-cache
else
    echo "flake8"
    files '\.py$' | xargs flake8 --max-line-length 100 --extend-ignore E203
fi

echo "mypy"
files '\.py$' | xargs grep -lE '^ *def .* -> ' | xargs mypy --strict --cache-dir /dev/null

# In a copy, so that npm writes nothing among the sources.
echo "tsc and eslint"
copy=$plain/npm/sources # below the packages that the target `web` has fetched
rm -rf "$copy"
mkdir "$copy"
files '\.(js|ts)$|/(package|tsconfig)\.json$' | xargs cp --parents --target-directory "$copy"
(cd "$copy" && npm run --silent lint)

echo "clang-tidy"
files '\.c$' | grep -vE '/fuzz/|/(uno|nexys4|pico)/firmware/' | tidy -p "$plain" {}
files '/fuzz/.*\.c$' | tidy -p "$fuzzing" {}
files '/nexys4/firmware/.*\.c$' | tidy {} -- --target=riscv32 -ffreestanding -DBOARD_IS_MODELLED -I.
# newlib's headers lie where the cross compiler finds stdlib.h.
newlib=$(arm-none-eabi-gcc -M -include stdlib.h -x c /dev/null | grep -om1 '/[^ ]*/stdlib\.h')
files '/pico/firmware/.*\.c$' | tidy -p "$plain/pico/pico" {} --extra-arg=--target=arm-none-eabi \
    --extra-arg=-isystem"${newlib%/*}" --extra-arg=-DBOARD_IS_MODELLED
# Without -Os, avr-libc's delays are other code than the firmware is built with.
files '/uno/firmware/.*\.c$' | tidy {} -- --target=avr -mmcu=atmega328p -DF_CPU=16000000UL -Os -I. \
    -isystem /usr/lib/avr/include
