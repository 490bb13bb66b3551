# What only Vivado is told, for all four boards. The pins are in ../pins.txt.

set_property CFGBVS VCCO [current_design]
set_property CONFIG_VOLTAGE 3.3 [current_design]

# At the default 3 MHz, a whole bitstream takes 10 s to come from the flash. The bus stays one bit
# wide, which needs no setting in the flash.
set_property BITSTREAM.GENERAL.COMPRESS TRUE [current_design]
set_property BITSTREAM.CONFIG.CONFIGRATE 33 [current_design]
set_property BITSTREAM.CONFIG.SPI_BUSWIDTH 1 [current_design]

create_clock -name clk -period 10.000 [get_ports clk]

# The inputs are synchronised.
set_false_path -from [get_ports {reset_n uart_rx knob_n[*] scl sda flash_miso}]
set_false_path -to [get_ports {uart_tx lights[*] scl sda flash_cs_n flash_mosi}]

# The panel's lines come straight from flip-flops. SPI at 50 MHz leaves 3 ns for skew, so JA's are
# those in the pads themselves.
set_property IOB TRUE [get_ports {ja[*]}]
set_max_delay -datapath_only 15.000 -from [get_clocks clk] -to [get_ports {ja[*] jb[*]}]
