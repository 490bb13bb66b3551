-- Types and helpers that every part uses.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package basics is
  subtype octet is unsigned(7 downto 0);
  subtype word is unsigned(31 downto 0);
  subtype lanes is std_logic_vector(3 downto 0); -- a bit for each byte of a word

  -- A memory's indices should run downwards, or GHDL subtracts each address from the last one.
  type words is array (natural range <>) of word;

  function to_logic (condition : boolean) return std_logic;

  -- `value` if `condition` holds; else zero.
  function only_if (condition : boolean; value : word) return word;

  -- `old`, with the bytes that `strobes` names taken from `fresh`.
  function merged (old, fresh : word; strobes : lanes) return word;
end package;

package body basics is
  function to_logic (condition : boolean) return std_logic is
    variable result : std_logic := '0';
  begin
    if condition then
      result := '1';
    end if;
    return result;
  end function;

  function only_if (condition : boolean; value : word) return word is
    variable result : word := (others => '0');
  begin
    if condition then
      result := value;
    end if;
    return result;
  end function;

  function merged (old, fresh : word; strobes : lanes) return word is
    variable result : word := old;
  begin
    for lane in lanes'range loop
      if strobes(lane) = '1' then
        result(8 * lane + 7 downto 8 * lane) := fresh(8 * lane + 7 downto 8 * lane);
      end if;
    end loop;
    return result;
  end function;
end package body;
