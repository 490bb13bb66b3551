-- MUL, MULH, MULHSU and MULHU. Four products of halves, each the size of a DSP block, are made in
-- the cycle of `start` and added up in the next. The longer sum for a high word gets a cycle more.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;
use work.rv32.all;

entity rv32_multiplier is
  port (
    clk    : in  std_logic;
    start  : in  boolean;
    funct3 : in  funct3_field;
    a      : in  word;
    b      : in  word;
    busy   : out boolean; -- for that extra cycle
    result : out word
  );
end entity;

architecture rtl of rv32_multiplier is
  constant MUL   : funct3_field := "000";
  constant MULH  : funct3_field := "001";
  constant MULHU : funct3_field := "011";

  signal a_low, a_high, b_low, b_high           : unsigned(15 downto 0);
  signal low_low, low_high, high_low, high_high : word;
  signal excess, low_word, high_word            : word;
  signal upper                                  : unsigned(47 downto 0); -- all but 16 low bits
  signal wants_low                              : boolean;
begin
  a_low  <= a(15 downto 0);
  a_high <= a(31 downto 16);
  b_low  <= b(15 downto 0);
  b_high <= b(31 downto 16);

  process (clk)
  begin
    if rising_edge(clk) then
      busy      <= start and funct3 /= MUL;
      high_word <= upper(47 downto 16);
      if start then
        low_low   <= a_low * b_low;
        low_high  <= a_low * b_high;
        high_low  <= a_high * b_low;
        high_high <= a_high * b_high;
        wants_low <= funct3 = MUL;
        -- A negative number read as unsigned is 2 ** 32 too large, which adds the other number to
        -- the high word.
        excess    <= only_if(a(31) = '1' and funct3 /= MULHU, b) +
                     only_if(b(31) = '1' and funct3 = MULH, a);
      end if;
    end if;
  end process;

  upper    <= (high_high & low_low(31 downto 16)) + low_high + high_low;
  low_word <= (low_high(15 downto 0) + high_low(15 downto 0) + low_low(31 downto 16)) &
              low_low(15 downto 0);
  result   <= low_word when wants_low else high_word - excess;
end architecture;
