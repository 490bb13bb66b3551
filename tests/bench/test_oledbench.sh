#!/bin/sh
# test_oledbench.sh OLEDBENCH TOPIC: tries the command as its users do.
set -eu

oledbench=$1
here=$(cd "$(dirname "$0")" && pwd)
demo=$here/../../media/samples/demo.mp4
folder=$(mktemp -d)
board=
trap 'rm -r "$folder"; [ -z "$board" ] || kill "$board"' EXIT
cd "$folder"

stop() {
    echo "$1" >&2
    cat said >&2
    exit 1
}

# run STATUS ARGUMENT...: all that it prints goes to the file `said`.
run() {
    expected=$1
    shift
    status=0
    "$oledbench" "$@" >said 2>&1 || status=$?
    [ "$status" -eq "$expected" ] || stop "oledbench $*: status $status, not $expected"
}

# The same, on one short row.
run_one() {
    expected=$1
    shift
    run "$expected" gen:camera --duration 0.1 --board uno --baud 500000 --peers none "$@"
}

has() {
    grep -Eq -- "$1" "${2:-said}" || stop "${2:-the output} lacks: $1"
}

lacks() {
    ! grep -Eq -- "$1" "${2:-said}" || stop "${2:-the output} has: $1"
}

test_usage() {
    run 0 --help && has '--compare OLD.json'
    run 2 --board nexys5 && has 'choose from nexys4'
    run 2 --baud 115,200 && has 'such as 115200,921600'
    run 2 --codec '' && has 'choose from auto'
    run 2 --peers vp9 && has 'choose from all, none, strong, raw'
    run 2 --port tcp://127.0.0.1 && has 'a port number'
    run 2 --dtr 0 && has 'needs --port'
    run 2 gen:cat && has 'no generated clip'
    run 2 gen:text gen:text && has 'twice'
    run 2 --port sim:uno && has 'with --board'
    run 2 --port pty --faults flip=1e-5 && has 'does not go with --port'
    run 2 --panel ssd1306 --plot q.svg && has 'needs a colour panel'
    run 2 --whole && has 'needs a video file'
    echo precious >clip.mp4
    run 2 clip.mp4 --json ./clip.mp4 && has 'would be overwritten'
    run 1 clip.mp4 && has 'clip.mp4'
    run 1 --json nowhere/new.json && has 'cannot write nowhere/new.json'
    run 1 gen:text --duration 0.1 --board uno --baud 460800 --peers none && has 'cannot make'
    run_one 1 --codec motion && has 'has no .motion. codec'
}

repeatable_part() {
    grep -Ev '"(peak_mb|dither_ms|encode_ms|framing_ms)"' "$1"
}

test_tables() {
    set -- gen:text gen:animation --duration 0.1 --baud 115200,921600
    run 0 "$@" --jobs 3 --json three.json
    has 'left out: .*uno.*921600'
    has '^Mean of 2 clips'
    has '^uno +tiles +115,200 +6 +6 .* modelled$'
    has '^nexys4 +motion +921,600'
    lacks '^uno +motion'
    has 'raw +mjpeg +mpeg1$'
    has 'A lead is given only .* --peers strong'
    has 'charged% .* beat% +worst clip'
    has '^On the uno, use --baud 115200 --codec tiles\. .* The limit is the baud rate'
    has 'zmbv .* codec-only$'
    has '"commit": "[0-9a-z-]+"' three.json
    run 0 "$@" --jobs 1 --json one.json --means --quiet
    lacks '^gen:text|measuring'
    [ "$(repeatable_part one.json)" = "$(repeatable_part three.json)" ] ||
        stop "the figures depend on --jobs"

    run 0 --duration 0.1 --board uno --panel ssd1306 --baud auto
    has '^gen:silhouettes'
    has '^uno +pages +1,000,000'
    lacks 'PSNR'
    run_one 0 --panel ssd1306-i2c && has 'I2C% .* I2C limit' && lacks 'SPI'
    run 0 "$demo" --duration 0.2 --board uno --measure link --peers none
    has 'decode +scale +dither +encode +frame'
    has '^uno +tiles +250,000'
}

test_page() {
    cp "$demo" 'a<b&c.mp4'
    run 0 'a<b&c.mp4' --duration 0.2 --board uno --baud 115200,500000 --peers raw \
        --report page.html --plot plot.svg
    xmllint --noout plot.svg || stop "the plot is not well formed"
    has 'uno tiles' plot.svg
    [ "$(grep -c '<svg' page.html)" -eq 5 ] || stop "the page should have five plots"
    has 'frame by frame at 500,000 baud' page.html
    grep -m 1 '^<p>' page.html | grep -q 'use --baud 500000' || stop "the answer is not first"
    lacks '[ML ]-?(nan|inf)' page.html
    # A legend's key is on the line before its name.
    for series in 'uno tiles' 'raw( limit)?'; do
        colours=$(grep -EB 1 ">$series</text>" page.html | grep -o 'stroke="[^"]*"' | sort -u)
        [ "$(echo "$colours" | wc -w)" -eq 1 ] || stop "$series has the colours $colours"
    done
    lacks 'a<b|(src|href)="[^d#]|nan|inf' plot.svg
    lacks 'a<b|(src|href)="[^d#]' page.html
    sed -n 's/.*base64,\([^"]*\)".*/\1/p' page.html | head -n 1 | base64 -d >source.png
    run 0 source.png --duration 0.1 --board uno --baud 500000 --peers none
}

test_port() {
    "$(dirname "$oledbench")/oledstream-sim" --link pty &
    board=$!
    tries=0
    until [ -e pty ] || [ $((tries += 1)) -gt 600 ]; do
        sleep 0.1
    done
    run 0 gen:animation --duration 0.2 --port pty --baud 115200 --codec tiles --json port.json
    has '^pty +tiles +115,200 .* port$'
    has '"exact_fps"' port.json
    lacks 'psnr|spi_percent|board_cpu_percent' port.json
}

test_whole() {
    run 0 --whole "$demo" --duration 0.1 --json whole.json
    has '"cpu_ratio": [0-9]' whole.json
    has '"ffmpeg_peak_mb": [1-9]' whole.json
    run 1 --whole missing.mp4 && has 'failed on missing.mp4'
}

# Whether perf itself works depends on the machine, so either outcome must be explained.
test_perf() {
    if command -v perf >/dev/null; then
        run_one 0 --perf
        has '^uno +tiles'
        has '^task-clock'
        has 'Hottest functions|not permitted here'
        run_one 1 --perf --codec motion && lacks 'task-clock'
    fi
    mkdir tools
    printf '#!/bin/sh\nexit 255\n' >tools/perf
    chmod +x tools/perf
    PATH=$folder/tools:$PATH
    run_one 0 --perf
    has '^page-faults +[1-9]'
    export POSIXLY_CORRECT=1
    run 0 --perf --duration 0.1 gen:camera --board uno gen:text --baud 500000 --peers none
    has 'gen:camera' && has 'gen:text'
    unset POSIXLY_CORRECT
    has 'not permitted here'
    ! PATH=/nowhere "$oledbench" --perf 2>said || stop "it ran without perf"
    has 'install linux-perf'
}

test_profile() {
    run_one 0 --profile cpu.prof --duration 0.5
    google-pprof --raw "$oledbench" cpu.prof >said 2>&1 || stop "pprof cannot read the profile"
    has '^--- profile'
}

# edit KEY VALUE: makes edited.json from old.json.
edit() {
    sed -E "s/(\"$1\": )[^,]*/\\1$2/" old.json >edited.json
}

test_compare() {
    run_one 0 --json old.json
    run_one 0 --compare old.json && has 'Rows compared: 2; .* worse: 0'
    run_one 0 --compare old.json --baud 115200 && has 'not in the old file: 2'
    edit encode_ms 0.0001 && run_one 0 --compare edited.json
    edit psnr 10 && run_one 0 --compare edited.json && has '^better .* psnr from 10.00'
    edit exact_bytes_per_frame 9 && run_one 1 --compare edited.json && has '^WORSE .*exact_bytes'
    edit psnr 60 && run_one 1 --compare edited.json --json edited.json && has '^WORSE .* psnr'
    has '"psnr": 60' edited.json

    run_one 1 --compare old.json --dither ordered && has '"dither": "none", not "ordered"'
    run_one 1 --compare old.json --duration 0.2 && has 'with 3 frames, not 6'
    edit board '"due"' && run_one 1 --compare edited.json && has 'none of these rows'
    edit psnr '"30"' && run_one 1 --compare edited.json && has 'row 1 .* "psnr"'
    edit format_version 2 && run_one 1 --compare edited.json && has 'update it'
    head -n 20 old.json >edited.json && run_one 1 --compare edited.json && has 'cut short'
    echo '[]' >edited.json && run_one 1 --compare edited.json && has 'does not hold'
    run_one 1 --compare missing.json && has 'cannot read missing.json'

    run_one 1 --compare old.json --play alone && has '"play": "steady", not "alone"'
    run_one 1 --compare old.json gen:text && has 'another reel'
    run_one 0 gen:text --json old.json
    run_one 0 gen:text --compare old.json && has 'Rows compared: 4; .* worse: 0'
    run_one 1 --compare old.json && has 'another reel'

    # Files that people have saved must stay readable, and no figure may have become worse since.
    # The exception is this clip's picture: its three frames were saved 85 ms late, and a board with
    # no clock now spends bytes on getting back to its beat.
    "$oledbench" gen:camera --duration 0.1 --board uno --baud 500000 --peers none \
        --compare "$here/saved-version-1.json" >said 2>&1 || true
    has 'Rows compared: 2; .* worse: 2'
    has '^WORSE .*link.: psnr from 35.62 to (34.9|35)'
    has '^WORSE .*link.: ssim'
    has 'not measured in steady state, so this run has --play alone'
    run_one 1 --compare "$here/saved-version-1.json" --play steady && has '"alone", not "steady"'
}

test_saved_peers() {
    run_one 0 --peers mpeg1,zmbv --json old.json
    edit psnr 12.34 && run_one 0 --peers-from edited.json --baud 115200
    has 'uno tiles +mpeg1$' && has '^500,000 +[0-9.]+ +12.34$' && has 'zmbv' && lacks '^115,200'
    run_one 0 --peers-from edited.json --peers mpeg1 --baud 115200
    has '^500,000 +[0-9.]+ +12.34$' && has '^115,200 +[0-9.]+ +[0-9.]+$'
    run_one 1 --peers-from old.json --dither ordered && has '"dither": "none", not "ordered"'
    run_one 1 --peers-from old.json --duration 0.2 && has 'with 3 frames, not 6'
    edit clip '"other"' && run_one 1 --peers-from edited.json && has 'has no peers for these rows'
    run_one 2 --peers-from old.json --report old.json && has 'would be overwritten'
}

"test_$2"
