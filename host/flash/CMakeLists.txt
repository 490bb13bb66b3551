add_library(flash STATIC avrdude.c boards.c flash.c fpga_loader.c pico.c pico_drive.c tool.c)
target_link_libraries(flash PUBLIC link port base)
