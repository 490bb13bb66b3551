-- A queue of 2 ** SIZE_BITS entries in block RAM. It gives one up at most every other cycle.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity fifo is
  generic (
    WIDTH     : positive;
    SIZE_BITS : positive
  );
  port (
    clk      : in  std_logic;
    reset    : in  boolean;
    push     : in  boolean; -- does nothing while it is full
    incoming : in  unsigned(WIDTH - 1 downto 0);
    is_full  : out boolean;
    pop      : in  boolean; -- only while has_head
    head     : out unsigned(WIDTH - 1 downto 0);
    has_head : out boolean;
    count    : out unsigned(SIZE_BITS downto 0)
  );
end entity;

architecture rtl of fifo is
  type entries is array (natural range 2 ** SIZE_BITS - 1 downto 0) of unsigned(WIDTH - 1 downto 0);

  signal memory            : entries;
  signal write_at, read_at : unsigned(SIZE_BITS - 1 downto 0);
  signal used              : unsigned(SIZE_BITS downto 0);
  signal fetched           : unsigned(WIDTH - 1 downto 0); -- the next head
  signal takes, moves      : boolean;
  signal is_fetched, holds : boolean;
begin
  takes <= push and used(SIZE_BITS) = '0';
  moves <= is_fetched and not holds;

  process (clk)
  begin
    if rising_edge(clk) then
      if takes then
        memory(to_integer(write_at)) <= incoming;
      end if;
      fetched <= memory(to_integer(read_at));
    end if;
  end process;

  -- The head has flip-flops of its own, because the block RAM may be across the chip.
  process (clk)
  begin
    if rising_edge(clk) then
      is_fetched <= (used(SIZE_BITS downto 1) /= 0 or (used(0) = '1' and not holds)) and not moves;
      holds      <= moves or (holds and not pop);
      if takes then
        write_at <= write_at + 1;
      end if;
      if moves then
        head    <= fetched;
        read_at <= read_at + 1;
      end if;
      if takes and not pop then
        used <= used + 1;
      elsif pop and not takes then
        used <= used - 1;
      end if;
      if reset then
        is_fetched <= false;
        holds      <= false;
        write_at   <= (others => '0');
        read_at    <= (others => '0');
        used       <= (others => '0');
      end if;
    end if;
  end process;

  has_head <= holds;
  is_full  <= used(SIZE_BITS) = '1';
  count    <= used;
end architecture;
