# vivado -mode batch -source bitstream.tcl -tclargs PART PINOUT FIRMWARE.vhd OUTPUT.bit
# PINOUT is nexys4 or nexys4-ddr. Reports go beside the output, which is written only if the design
# meets its timing.

if {$argc != 4} {
    error "usage: -tclargs PART PINOUT FIRMWARE.vhd OUTPUT.bit"
}
lassign $argv part pinout firmware output
set here [file dirname [file normalize [info script]]]
set board [file dirname $here]
set rtl [file join $board rtl]
set stem [file rootname $output]
set period_ns 10.0

proc contents {path} {
    set file [open $path]
    set text [read $file]
    close $file
    return $text
}

proc write_pins {table pinout path} {
    set file [open $path w]
    foreach row [split [contents $table] \n] {
        if {[string trim $row] eq "" || [string index $row 0] eq "#"} {
            continue
        }
        lassign $row port pins(nexys4) pins(nexys4-ddr) pull
        set target "\[get_ports {$port}\]"
        puts $file "set_property PACKAGE_PIN $pins($pinout) $target"
        puts $file "set_property IOSTANDARD LVCMOS33 $target"
        if {$pull eq "up"} {
            puts $file "set_property PULLUP true $target"
        }
    }
    close $file
}

proc slack {check} {
    return [get_property SLACK [get_timing_paths $check]]
}

proc least_slack {} {
    return [expr {min([slack -setup], [slack -hold])}]
}

# Vivado takes a list of files, so [list] protects a path that has spaces.
foreach name [contents [file join $rtl sources.txt]] {
    read_vhdl [list [file join $rtl $name]]
}
read_vhdl [list $firmware]
read_vhdl [list [file join $rtl system nexys4_top.vhd]]
write_pins [file join $board pins.txt] $pinout $stem-pins.xdc
read_xdc [list $stem-pins.xdc]
read_xdc [list [file join $here common.xdc]]

synth_design -top nexys4_top -part $part
opt_design
place_design
phys_opt_design
route_design

if {[least_slack] < 0} {
    puts "The design misses its timing, so Vivado will try harder."
    route_design -unroute
    place_design -unplace
    place_design -directive ExtraTimingOpt
    phys_opt_design -directive AggressiveExplore
    route_design -directive Explore
    phys_opt_design -directive AggressiveExplore
}
report_utilization -file $stem-area.txt
report_timing_summary -file $stem-timing.txt

set lack [expr {-[least_slack]}]
if {$lack > 0} {
    error "the design misses its timing by $lack ns; please report $stem-timing.txt"
}
puts [format "The design is routed at %.1f MHz" [expr {1000 / ($period_ns - [slack -setup])}]]
write_bitstream -force $output
