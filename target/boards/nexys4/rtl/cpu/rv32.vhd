-- What the parts of the RV32IM core share.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.basics.all;

package rv32 is
  subtype code_address is unsigned(15 downto 0);
  subtype data_address is unsigned(18 downto 0);

  -- The address space, in pages of 64 KB. The data memory is pages 5 to 7, and page 1 mirrors 5.
  subtype page_number is unsigned(18 downto 16);
  constant CODE_PAGE       : page_number := "000";
  constant MIRROR_PAGE     : page_number := "001";
  constant PERIPHERAL_PAGE : page_number := "010";
  constant PAGE_WORDS      : positive    := 2 ** page_number'low / 4;
  function is_data (page : page_number) return boolean;

  -- Two bits of a page's number tell the memories apart: 0 is the code, and 1 to 3 are data.
  subtype bank_number is unsigned(17 downto 16);
  subtype data_banks is words(1 to 3);
  function bank_of (page : page_number) return bank_number;

  subtype register_number is unsigned(4 downto 0);

  -- The instruction's field of that name, whose meaning depends on the opcode.
  subtype funct3_field is unsigned(2 downto 0);
  constant DO_ADD           : funct3_field := "000";
  constant DO_SHIFT_LEFT    : funct3_field := "001";
  constant DO_LESS          : funct3_field := "010";
  constant DO_LESS_UNSIGNED : funct3_field := "011";
  constant DO_XOR           : funct3_field := "100";
  constant DO_SHIFT_RIGHT   : funct3_field := "101";
  constant DO_OR            : funct3_field := "110";

  type unit_kind is (ALU_UNIT, PASS_B, LOAD_UNIT, STORE_UNIT, MULTIPLY_UNIT, DIVIDE_UNIT, ILLEGAL);

  -- A decoded instruction, which works on operands A and B.
  type operation is record
    unit        : unit_kind;
    funct3      : funct3_field;
    alternate   : boolean; -- subtract, or shift in the sign
    is_unsigned : boolean; -- of a comparison
    is_branch   : boolean;
    is_jalr     : boolean;
    writes      : boolean; -- never true of x0
    rd          : register_number;
  end record;

  -- The sum of two numbers of one length, and one more if `carry`.
  function plus (left, right : unsigned; carry : boolean) return unsigned;

  -- Loads and stores; `offset` is the address's last two bits.
  subtype byte_offset is unsigned(1 downto 0);
  function is_aligned (funct3 : funct3_field; offset : byte_offset) return boolean;
  function store_strobes (funct3 : funct3_field; offset : byte_offset) return lanes;
  function store_lanes (funct3 : funct3_field; value : word) return word;
  function loaded_value (funct3 : funct3_field; offset : byte_offset; whole : word) return word;
end package;

package body rv32 is
  constant HALF_BIT     : natural := 0;
  constant WORD_BIT     : natural := 1;
  constant UNSIGNED_BIT : natural := 2;

  function is_data (page : page_number) return boolean is
  begin
    return page = MIRROR_PAGE or (page(page'high) = '1' and bank_of(page) /= 0);
  end function;

  function bank_of (page : page_number) return bank_number is
  begin
    return page(bank_number'range);
  end function;

  -- The carry goes in as a lowest bit, so that synthesis makes one adder and not two.
  function plus (left, right : unsigned; carry : boolean) return unsigned is
    variable both : unsigned(left'length downto 0);
  begin
    both := (left & '1') + (right & to_logic(carry));
    return both(both'high downto 1);
  end function;

  function is_aligned (funct3 : funct3_field; offset : byte_offset) return boolean is
  begin
    return not (funct3(WORD_BIT) = '1' and offset /= 0) and
           not (funct3(HALF_BIT) = '1' and offset(0) = '1');
  end function;

  function store_strobes (funct3 : funct3_field; offset : byte_offset) return lanes is
    variable strobes : unsigned(lanes'range) := "0001";
  begin
    if funct3(WORD_BIT) = '1' then
      strobes := "1111";
    elsif funct3(HALF_BIT) = '1' then
      strobes := "0011";
    end if;
    return lanes(shift_left(strobes, to_integer(offset)));
  end function;

  function store_lanes (funct3 : funct3_field; value : word) return word is
    variable result : word := value;
  begin
    if funct3(HALF_BIT) = '1' then
      result := value(15 downto 0) & value(15 downto 0);
    elsif funct3(WORD_BIT) = '0' then
      result := value(7 downto 0) & value(7 downto 0) & value(7 downto 0) & value(7 downto 0);
    end if;
    return result;
  end function;

  function byte_of (whole : word; offset : byte_offset) return octet is
    variable result : octet := whole(7 downto 0);
  begin
    for lane in 1 to lanes'high loop
      if offset = lane then
        result := whole(8 * lane + 7 downto 8 * lane);
      end if;
    end loop;
    return result;
  end function;

  -- `whole` comes late, so the bytes and the sign are all chosen from it at once.
  function loaded_value (funct3 : funct3_field; offset : byte_offset; whole : word) return word is
    variable last   : octet;
    variable result : word;
  begin
    last               := byte_of(whole, offset(1) & (offset(0) or funct3(HALF_BIT)));
    result             := (others => last(7) and not funct3(UNSIGNED_BIT));
    result(7 downto 0) := byte_of(whole, offset);
    if funct3(HALF_BIT) = '1' or funct3(WORD_BIT) = '1' then
      result(15 downto 8) := byte_of(whole, offset(1) & '1');
    end if;
    if funct3(WORD_BIT) = '1' then
      result(31 downto 16) := whole(31 downto 16);
    end if;
    return result;
  end function;
end package body;
