-- Block RAM for code and constants. One port fetches; the other serves loads, and lets a
-- simulation put in an image of its choice.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;
use work.rv32.all;

entity code_memory is
  generic (IMAGE : words); -- from address 0; if it is empty, the memory is left undefined
  port (
    clk           : in  std_logic;
    fetch         : in  boolean;
    fetch_address : in  code_address;
    instruction   : out word;
    address       : in  code_address;
    read_data     : out word;
    writes        : in  boolean;
    write_data    : in  word
  );
end entity;

architecture rtl of code_memory is
  subtype contents is words(PAGE_WORDS - 1 downto 0);

  function filled return contents is
    variable result : contents;
  begin
    if IMAGE'length > 0 then
      result := (others => (others => '0'));
      for i in IMAGE'range loop
        result(i - IMAGE'low) := IMAGE(i);
      end loop;
    end if;
    return result;
  end function;

  signal memory : contents := filled;

  attribute RAM_STYLE : string;
  attribute RAM_STYLE of memory : signal is "block";
begin
  process (clk)
  begin
    if rising_edge(clk) then
      if writes then
        memory(to_integer(address(address'high downto 2))) <= write_data;
      end if;
      read_data <= memory(to_integer(address(address'high downto 2)));
    end if;
  end process;

  process (clk)
  begin
    if rising_edge(clk) then
      if fetch then
        instruction <= memory(to_integer(fetch_address(fetch_address'high downto 2)));
      end if;
    end if;
  end process;
end architecture;
