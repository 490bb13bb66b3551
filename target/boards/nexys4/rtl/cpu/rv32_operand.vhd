-- One operand of the execute stage. It has its own copy of the registers, and takes a result that
-- has not reached them yet from the stage that holds it.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;
use work.rv32.all;

entity rv32_operand is
  port (
    clk            : in  std_logic;
    -- What the instruction in the decode stage asks for.
    is_register    : in  boolean;
    number         : in  register_number;
    otherwise      : in  word;
    -- The instructions ahead of it.
    execute_stalls : in  boolean;
    execute_writes : in  boolean;
    execute_rd     : in  register_number;
    memory_stalls  : in  boolean;
    memory_writes  : in  boolean;
    memory_rd      : in  register_number;
    early_result   : in  word;    -- the ALU's, held in the memory stage
    final_result   : in  word;    -- as it leaves the memory stage
    retired_result : in  word;    -- the same, a cycle later
    value          : out word;
    needs_memory   : out boolean  -- `value` is the result of the instruction in the memory stage
  );
end entity;

architecture rtl of rv32_operand is
  signal registers                 : words(31 downto 0) := (others => (others => '0'));
  signal held, current             : word;
  signal from_memory, from_retired : boolean;
begin
  process (clk)
  begin
    if rising_edge(clk) then
      if memory_writes and not memory_stalls then
        registers(to_integer(memory_rd)) <= final_result;
      end if;
    end if;
  end process;

  process (clk)
  begin
    if rising_edge(clk) then
      if execute_stalls then
        held         <= current;
        from_memory  <= from_memory and memory_stalls;
        from_retired <= from_memory and not memory_stalls;
      else
        held <= otherwise;
        if is_register then
          held <= registers(to_integer(number));
        end if;
        from_memory  <= is_register and execute_writes and execute_rd = number;
        from_retired <= is_register and memory_writes and memory_rd = number;
      end if;
    end if;
  end process;

  current      <= early_result when from_memory else retired_result when from_retired else held;
  value        <= current;
  needs_memory <= from_memory;
end architecture;
