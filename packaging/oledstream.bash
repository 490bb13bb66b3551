# shellcheck shell=bash
# Bash completion for oledstream, oledstream-sim and oledbench. Option names come from --help-all.

_oledstream_values() {
    case $1 in
    --baud) echo auto 115200 230400 250000 460800 500000 921600 1000000 2000000 3000000 12000000 ;;
    --board | sim:) echo nexys4 uno pico pico-uart nexys4-rtl uno-avr pico-emu pico-emu-uart ;;
    --codec) echo auto tiles motion ;;
    --dither) echo ordered diffusion none ;;
    --dtr | --rts) echo 0 1 ;;
    --fit) echo contain cover stretch ;;
    --flash) echo uno nano old-nano pico pico2 nexys4 nexys4-ddr nexys-a7-100t nexys-a7-50t ;;
    --font-size) echo 8 16 24 32 ;;
    --format | -f) echo v4l2 x11grab lavfi rawvideo ;;
    --measure) echo link exact ;;
    --peers)
        echo all strong none raw mjpeg cinepak mpeg1 h264-baseline h264-444 h265-444
        echo av1-low-delay av1 xor+lz4 zmbv
        ;;
    --play) echo steady alone ;;
    --panel)
        echo list ssd1331 ssd1306 ssd1306-32 sh1106 nt7108
        echo ssd1306-i2c sh1106-i2c ssd1351 st7735 st7789 ili9341
        ;;
    --port) echo sim && oledstream --list 2>/dev/null | cut -f 1 ;;
    --doubling) echo auto on off ;;
    --background) echo black white grey red green blue ;;
    --sid) echo auto no 1 2 ;;
    --sub-codepage) echo auto utf-8 cp1250 cp1251 cp1252 cp1253 koi8-r ;;
    --scale) echo bicubic nearest integer ;;
    --rotate) echo 0 90 180 270 ;;
    gen:) echo still text animation camera noise silhouettes ;;
    esac
}

_oledstream() {
    local program=$1 word=$2 before=$3 choices
    # Bash splits words at a colon and at an equals sign.
    if [[ $before == [:=] ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}${before#=}
    elif [[ ${COMP_WORDS[COMP_CWORD]:-} == : ]]; then
        before+=:
    fi
    choices=$(_oledstream_values "$before")
    if [[ -z $choices && $word == -* ]]; then
        choices=$("$program" --help-all 2>/dev/null | sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p')
    elif [[ -z $choices && $program != *-sim && $word == tty* ]]; then
        choices=$(oledstream --list 2>/dev/null | sed -E 's|^/dev/([^\t]*).*|\1|')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With no reply, bash completes file names, which covers inputs and ports.
complete -o default -F _oledstream oledstream oledstream-sim oledbench
