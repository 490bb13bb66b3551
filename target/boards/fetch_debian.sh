#!/usr/bin/env bash
# fetch_debian.sh [--with-dependencies] SUITE FOLDER PACKAGE...
# Unpacks packages of any Debian suite into FOLDER, as if that were the root. It needs no
# privileges and leaves the system's sources and packages alone. apt checks the signatures.
# It does nothing if FOLDER already holds the same. DEBIAN_MIRROR chooses the mirror.
set -euo pipefail

keyring=/usr/share/keyrings/debian-archive-keyring.gpg
stamp=.fetched

complain() {
    echo "fetch_debian.sh: $*" >&2
    exit 1
}

# The one that this machine uses, if it runs Debian.
mirror() {
    local own
    # shellcheck disable=SC2016 # apt expands it
    own=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    echo "${DEBIAN_MIRROR:-${own:-http://deb.debian.org/debian}}"
}

# The system's proxy settings still apply, but not its hooks, which would act on the system.
configure_apt() {
    mkdir -p "$work"/{lists/partial,cache/archives/partial,empty,root}
    touch "$work/status"
    echo "deb [signed-by=$keyring] $(mirror) $suite main" >"$work/sources.list"
    cat >"$work/apt.conf" <<EOF
#clear APT::Update;
#clear APT::Architectures;
#clear Acquire::IndexTargets::deb::DEP-11;
#clear DPkg;
Dir::Etc::SourceList "$work/sources.list";
Dir::Etc::SourceParts "$work/empty";
Dir::Etc::Preferences "$work/status";
Dir::Etc::PreferencesParts "$work/empty";
Dir::State "$work";
Dir::State::Lists "$work/lists";
Dir::State::status "$work/status";
Dir::Cache "$work/cache";
Dir::Cache::pkgcache "pkgcache.bin";
APT::Default-Release "";
APT::Get::AllowUnauthenticated "false";
APT::Sandbox::User "$(id -un)";
APT::Update::Error-Mode "any";
Acquire::AllowInsecureRepositories "false";
Acquire::GzipIndexes "false";
Acquire::Languages "none";
Acquire::Retries "3";
Acquire::http::Timeout "60";
EOF
}

private_apt() {
    apt-get -qq -c "$work/apt.conf" "$@" >&2
}

download() {
    if $with_dependencies; then
        private_apt install --download-only --no-install-recommends --yes "$@"
    else
        (cd "$work/cache/archives" && private_apt download "$@")
    fi
}

with_dependencies=false
if [[ ${1:-} == --with-dependencies ]]; then
    with_dependencies=true
    shift
fi
if (($# < 3)); then
    sed -n '2,5s/^# //p' "$0" >&2
    exit 2
fi
suite=$1
folder=$(realpath --canonicalize-missing "$2")
shift 2
request="$suite $with_dependencies $*"

if [[ -f $folder/$stamp ]]; then
    [[ $(<"$folder/$stamp") != "$request" ]] || exit 0
elif [[ -e $folder && -n $(ls -A "$folder") ]]; then
    complain "$folder holds other files; name a new folder"
fi
command -v apt-get >/dev/null || complain "there is no apt here; install the likes of: $*"
[[ -r $keyring ]] || complain "Debian's keys are missing; install debian-archive-keyring"

echo "Fetching from Debian $suite: $*" >&2
mkdir -p "$(dirname "$folder")"
work=$(mktemp -d "$folder.XXXXXX")
trap 'rm -rf "$work"' EXIT
configure_apt
private_apt update ||
    complain "cannot get a signed list of $suite; check the network, or update debian-archive-keyring"
download "$@" || complain "cannot download $* from $suite"
for package in "$work"/cache/archives/*.deb; do
    dpkg-deb --extract "$package" "$work/root"
done

# FOLDER appears whole or not at all.
echo "$request" >"$work/root/$stamp"
rm -rf "$folder"
mv "$work/root" "$folder"
