-- Block RAM for data and the stack: a bank of 64 KB, and above it one of 128 KB.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;
use work.rv32.all;

entity data_memory is
  port (
    clk        : in  std_logic;
    address    : in  data_address;
    strobes    : in  lanes;
    write_data : in  word;
    read_data  : out word
  );
end entity;

architecture rtl of data_memory is
  constant BANK_BIT : natural := 17;
  type octets is array (natural range <>) of octet;

  signal low_data, high_data : word;
  signal was_high            : boolean;
begin
  each_lane : for lane in lanes'range generate
    signal low  : octets(0 to 2 ** 14 - 1);
    signal high : octets(0 to 2 ** 15 - 1);
  begin
    process (clk)
    begin
      if rising_edge(clk) then
        if strobes(lane) = '1' and address(BANK_BIT) = '0' then
          low(to_integer(address(15 downto 2))) <= write_data(8 * lane + 7 downto 8 * lane);
        end if;
        low_data(8 * lane + 7 downto 8 * lane) <= low(to_integer(address(15 downto 2)));
      end if;
    end process;

    process (clk)
    begin
      if rising_edge(clk) then
        if strobes(lane) = '1' and address(BANK_BIT) = '1' then
          high(to_integer(address(16 downto 2))) <= write_data(8 * lane + 7 downto 8 * lane);
        end if;
        high_data(8 * lane + 7 downto 8 * lane) <= high(to_integer(address(16 downto 2)));
      end if;
    end process;
  end generate;

  was_high  <= address(BANK_BIT) = '1' when rising_edge(clk);
  read_data <= high_data when was_high else low_data;
end architecture;
