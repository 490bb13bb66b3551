-- A fractional divider: it ticks exactly `baud` times in CLOCK_HZ cycles, each within a cycle of
-- its true time.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.peripheral_types.all;

entity baud_divider is
  generic (
    CLOCK_HZ   : positive;
    HALF_FIRST : boolean -- the first tick comes after half a bit
  );
  port (
    clk  : in  std_logic;
    run  : in  boolean;
    baud : in  baud_rate;
    tick : out boolean -- means nothing unless it ran in the last cycle
  );
end entity;

architecture rtl of baud_divider is
  subtype amount is signed(29 downto 0);
  constant WHOLE_BIT : amount := to_signed(CLOCK_HZ, amount'length);

  signal remaining, step, refill : amount;
  signal is_due                  : boolean;
begin
  step   <= signed(resize(baud, amount'length));
  is_due <= remaining(amount'high) = '1';

  -- The cycle in which `run` rises counts, because a tick is acted on a cycle after it is due.
  process (clk)
  begin
    if rising_edge(clk) then
      refill <= WHOLE_BIT - step;
      if not run and HALF_FIRST then
        remaining <= to_signed(CLOCK_HZ / 2, amount'length) - step;
      elsif not run then
        remaining <= refill;
      elsif is_due then
        remaining <= remaining + refill;
      else
        remaining <= remaining - step;
      end if;
    end if;
  end process;

  tick <= is_due;
end architecture;
