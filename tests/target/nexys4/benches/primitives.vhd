-- Stand-ins for the top level's two primitives. One shows the flash's clock to a bench.
library ieee;
use ieee.std_logic_1164.all;

package configuration_pins is
  signal cclk : std_logic;
end package;

library ieee;
use ieee.std_logic_1164.all;

entity STARTUPE2 is
  port (
    CLK, GSR, GTS, KEYCLEARB, PACK           : in  std_logic;
    USRCCLKO, USRCCLKTS, USRDONEO, USRDONETS : in  std_logic;
    CFGCLK, CFGMCLK, EOS, PREQ               : out std_logic
  );
end entity;

architecture bench of STARTUPE2 is
begin
  work.configuration_pins.cclk <= USRCCLKO when USRCCLKTS = '0' else 'Z';
  assert GSR /= '1' and GTS /= '1' report "STARTUPE2 would stop the whole FPGA";
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity OBUFT is
  port (
    I, T : in  std_logic;
    O    : out std_logic
  );
end entity;

architecture bench of OBUFT is
begin
  O <= I when T = '0' else 'Z';
end architecture;
