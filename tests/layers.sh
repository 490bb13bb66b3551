#!/usr/bin/env bash
# layers.sh BUILD checks that the design points one way: a folder includes only what is below it,
# and no two object files of the product depend on each other, however indirectly.
set -euo pipefail

build=$(realpath "$1")
cd "$(dirname "$0")/.."
status=0

# may_include FOLDER ALLOWED... where each folder may include itself too.
may_include() {
    local allowed
    allowed=$(IFS='|' && echo "$*")
    if grep -rnE '#include "(base|bench|host|media|proto|target|tests)/' "$1" |
        grep -vE "#include \"($allowed)"; then
        echo "$1 may include only: $*" >&2
        status=1
    fi
}

firmware=(proto target/core target/panels)
may_include base proto
may_include proto
may_include media base proto
may_include target/core proto
may_include target/panels "${firmware[@]}"
may_include target/boards "${firmware[@]}"
may_include target/sim/models base
may_include target/sim base "${firmware[@]}" target/boards
may_include host/port base
may_include host/term base
may_include host/text base
may_include host/link base proto host/port/port.h
may_include host/flash base proto host/{port,link}
may_include host/encode base proto host/link/board_info.h
may_include host/sound base media/track.h
may_include host/feed base media host/text host/sound/soundtrack.h
may_include host/play base proto media host/{port,link,encode,feed}
may_include host/connect base host/port target/sim
may_include host/library base host/{feed,play} host/connect/connection.h
may_include host base proto media target/sim
may_include bench base proto media host target/sim

# Prints "USER PROVIDER" for each use of a symbol. The board functions are left out: they are the
# porting interface, through which the firmware calls whichever board started it.
uses() {
    find "$build"/{base,bench,host,media,proto,target} -name '*.c.o' -print0 |
        xargs -0 nm --print-file-name --extern-only --portability |
        awk '$2 ~ /^board_(uart|bus|set|delay|knob|millis|frame_done|work)/ { next }
             $3 == "U" { users[$2] = users[$2] " " $1; next }
             { providers[$2] = $1 }
             END {
                 for (symbol in providers)
                     for (i = split(users[symbol], names); i > 0; i--)
                         print names[i], providers[symbol]
             }'
}

uses | tsort >/dev/null || status=1
exit $status
