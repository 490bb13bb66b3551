-- Block RAM for data and the stack: a bank for each page, with a memory for each byte of a word.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;
use work.rv32.all;

entity data_memory is
  port (
    clk        : in  std_logic;
    address    : in  data_address;
    strobes    : in  lanes;     -- they do nothing at an address that is not data
    write_data : in  word;
    read_data  : out data_banks -- from every bank, in the next cycle
  );
end entity;

architecture rtl of data_memory is
  type contents is array (natural range PAGE_WORDS - 1 downto 0) of octet;

  signal page  : page_number;
  signal index : natural range 0 to PAGE_WORDS - 1;
begin
  page  <= address(page_number'range);
  index <= to_integer(address(page_number'low - 1 downto 2));

  each_bank : for bank in data_banks'range generate
    each_lane : for lane in lanes'range generate
      signal memory : contents;
    begin
      process (clk)
      begin
        if rising_edge(clk) then
          if strobes(lane) = '1' and is_data(page) and bank_of(page) = bank then
            memory(index) <= write_data(8 * lane + 7 downto 8 * lane);
          end if;
          read_data(bank)(8 * lane + 7 downto 8 * lane) <= memory(index);
        end if;
      end process;
    end generate;
  end generate;
end architecture;
