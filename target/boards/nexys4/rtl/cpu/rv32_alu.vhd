-- The operations that take one cycle, and a branch's condition. It has no state.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;
use work.rv32.all;

entity rv32_alu is
  port (
    op           : in  operation;
    a            : in  word;
    b            : in  word;
    result       : out word;   -- B, for an operation of another unit
    branch_taken : out boolean
  );
end entity;

architecture rtl of rv32_alu is
  signal subtracts, is_less, condition : boolean;
  signal wide_a, wide_b, addend, sum   : unsigned(word'length downto 0);
  signal sign_fill                     : word;
  signal shifted_right                 : unsigned(2 * word'length - 1 downto 0);
  signal distance                      : natural range 0 to 31;
begin
  -- One adder also subtracts and compares. With a bit more, a difference has the right sign.
  subtracts <= op.alternate or op.funct3 /= DO_ADD;
  wide_a    <= (a(31) and not to_logic(op.is_unsigned)) & a;
  wide_b    <= (b(31) and not to_logic(op.is_unsigned)) & b;
  addend    <= not wide_b when subtracts else wide_b;
  sum       <= plus(wide_a, addend, carry => subtracts);
  is_less   <= sum(sum'high) = '1';

  -- The sign is shifted in from a word of its own: GHDL 2.0 gets a signed shift_right wrong.
  distance      <= to_integer(b(4 downto 0));
  sign_fill     <= x"FFFFFFFF" when op.alternate and a(31) = '1' else x"00000000";
  shifted_right <= shift_right(sign_fill & a, distance);

  result <= b                         when op.unit /= ALU_UNIT else
            sum(word'range)           when op.funct3 = DO_ADD else
            shift_left(a, distance)   when op.funct3 = DO_SHIFT_LEFT else
            shifted_right(word'range) when op.funct3 = DO_SHIFT_RIGHT else
            a xor b                   when op.funct3 = DO_XOR else
            a or b                    when op.funct3 = DO_OR else
            a and b                   when op.funct3(2) = '1' else
            x"00000001"               when is_less else
            x"00000000";

  condition    <= is_less when op.funct3(2) = '1' else a = b;
  branch_taken <= condition xor op.funct3(0) = '1';
end architecture;
