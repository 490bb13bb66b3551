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
  constant FIRST_DATA_PAGE : page_number := "101";
  function is_data (page : page_number) return boolean;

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
    return page = MIRROR_PAGE or page >= FIRST_DATA_PAGE;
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

  function loaded_value (funct3 : funct3_field; offset : byte_offset; whole : word) return word is
    variable half   : unsigned(15 downto 0) := whole(15 downto 0);
    variable single : octet;
    variable result : word := whole;
  begin
    if offset(1) = '1' then
      half := whole(31 downto 16);
    end if;
    single := half(7 downto 0);
    if offset(0) = '1' then
      single := half(15 downto 8);
    end if;

    if funct3(HALF_BIT) = '1' then
      result := word(resize(signed((half(15) and not funct3(UNSIGNED_BIT)) & half), 32));
    elsif funct3(WORD_BIT) = '0' then
      result := word(resize(signed((single(7) and not funct3(UNSIGNED_BIT)) & single), 32));
    end if;
    return result;
  end function;
end package body;
