#!/usr/bin/env bash
# Tunes the constants of the `motion` encoder. docs/motion-encoder.md tells how to use it.
#   tune_motion.sh BUILD-FOLDER SET BAUD[,BAUD...] [NAME=VALUE[,NAME=VALUE...]]...
# Each further argument is one trial: it sets those #defines, builds, measures, and sets them back.
# With none, or with `-`, it measures the encoder as it is. SET is `tuning`, `held-out`, or a folder
# of 96x64 clips.
set -euo pipefail

if (($# < 3)); then
    sed -n '3,6s/^# *//p' "$0" >&2
    exit 2
fi
build=$1
set_name=$2
bauds=$3
shift 3
encoder=$(dirname "$0")/../host/encode/motion
footage=$build/tuning-footage

# name, file in Debian's opencv-doc or python3-imageio, first second, seconds
tuning_clips=(
    "1-film Megamind.avi 2 4"
    "2-street vtest.avi 10 4"
    "3-hand-held box.mp4 3 3"
    "4-bird cockatoo.mp4 8 3"
    "5-room realshort.mp4 0 1.2"
)
held_out_clips=(
    "1-cup cup.mp4 2 4"
    "2-tree tree.avi 0 6"
    "3-film Megamind.avi 7 4"
    "4-cradle newtonscradle.gif 0 1"
)

fetch_footage() {
    mkdir -p "$footage/packages"
    (cd "$footage/packages" && apt-get download opencv-doc python3-imageio)
    for package in "$footage"/packages/*.deb; do
        dpkg-deb --fsys-tarfile "$package" |
            tar -x -C "$footage" --transform 's|.*/||' --wildcards '*.mp4*' '*.[ag][vi][if]'
    done
    gunzip -f "$footage"/*.gz
    rm -r "$footage/packages"
}

# make_set FOLDER CLIP... cuts them, fills the panel with each, and keeps them without loss.
make_set() {
    local folder=$1 name file start seconds speed
    shift
    [[ -f $footage/cup.mp4 ]] || fetch_footage
    mkdir -p "$folder.part"
    for clip in "$@"; do
        read -r name file start seconds <<<"$clip"
        speed=null
        [[ $file == vtest.avi || $file == tree.avi ]] && speed=setpts=N/25/TB,fps=25 # time lapses
        ffmpeg -nostdin -v fatal -y -i "$footage/$file" -ss "$start" -t "$seconds" -an -vf \
            "$speed,format=rgb24,scale=96:64:force_original_aspect_ratio=increase:flags=area,crop=96:64" \
            -c:v ffv1 -pix_fmt bgr0 "$folder.part/$name.nut"
    done
    mv "$folder.part" "$folder"
}

clips=$footage/$set_name
case $set_name in
tuning) [[ -d $clips ]] || make_set "$clips" "${tuning_clips[@]}" ;;
held-out) [[ -d $clips ]] || make_set "$clips" "${held_out_clips[@]}" ;;
*) clips=$set_name ;;
esac

saved=$(mktemp -d)
restore() {
    for file in "$saved"/*.c; do
        [[ ! -f $file ]] || { cp "$file" "$encoder" && rm "$file"; }
    done
}
trap 'restore; rm -r "$saved"' EXIT

# define NAME=VALUE
define() {
    local name=${1%%=*} file
    file=$(grep -l "^#define $name " "$encoder"/*.c) || true
    if [[ ! -f $file ]]; then
        echo "$0: $name must be a #define in exactly one file of $encoder" >&2
        exit 1
    fi
    cp --no-clobber "$file" "$saved" || true
    sed -i -E "s|^(#define $name +)[^/]*|\1${1#*=} |" "$file"
}

# Prints each clip's PSNR, their mean, the share of the link's bytes that they got, and the encoder's
# milliseconds for a frame.
measure() {
    "$build/oledbench" "$clips"/*.nut -q -j1 --board nexys4 --codec motion --baud "$1" \
        --measure link --peers none | awk '
        $1 == "board" { for (i = 1; i <= NF; i++) column[$i] = i; is_time = /encode/ }
        $1 != "nexys4" { next }
        is_time { printf " dB, %s%% charged, %s ms\n", charged, $column["encode"]; next }
        { printf " %s", $column["PSNR"]; charged = $column["charged%"] }'
}

for trial in "${@:--}"; do
    for setting in ${trial//,/ }; do
        [[ $setting == - ]] || define "$setting"
    done
    cmake --build "$build" --target oledbench >"$saved/log" || { cat "$saved/log" >&2 && exit 1; }
    for baud in ${bauds//,/ }; do
        printf '%-44s %7d:' "$trial" "$baud"
        measure "$baud"
    done
    restore
done
