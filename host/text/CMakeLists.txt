add_library(text STATIC caption.c console.c font.c font_pairs.c font_sheet.c installed_font.c pango.c
  text_stream.c)
target_link_libraries(text PUBLIC base)
